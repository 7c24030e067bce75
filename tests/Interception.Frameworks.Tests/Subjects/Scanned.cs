using Interception;
using Interception.Frameworks.Tests;

namespace Scanned;

public sealed class Counter
{
    [UseGuard<UnattachedTests.Allows>]
    public int Next(int number) => number + 1;
}
