using Interception.Caching;

namespace Interception.Aspects.Tests.Caching;

/// <summary>Has one entry for each type of result.</summary>
public class Echo
{
    [Cache]
    public T Get<T>([NotInKey] T ifRun) => ifRun;

    /// <summary>What a second caller gets. It is the default if the value was not cached.</summary>
    public T? Again<T>(T value)
    {
        Get(value);
        return Get<T?>(default);
    }
}
