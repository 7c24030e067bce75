using Interception;

namespace Unwoven;

public sealed class Marked
{
    [Log]
    public int Run() => GetHashCode();
}

public sealed class Unmarked
{
    public int Fetch() => GetHashCode();
}
