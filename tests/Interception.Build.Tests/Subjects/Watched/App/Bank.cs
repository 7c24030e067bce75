using Interception;

namespace Watched;

public sealed class Bank
{
    [UseGuard<Closed>]
    public string Secret() => "gold";

    // Takes the assembly through Cecil's writer, which hot reload has to build on.
    public Func<string> Later() => Secret;
}
