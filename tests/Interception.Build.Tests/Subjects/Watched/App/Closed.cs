using Interception;

namespace Watched;

public sealed class Closed : IGuard
{
    public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
}
