namespace Interception.Testing;

/// <summary>The mode that the tests are compiled in.</summary>
internal static class Mode
{
#if WOVEN
    public static bool IsWoven => true;
#else
    public static bool IsWoven => false;
#endif

    /// <summary>What the plan shows for a service that would otherwise get this kind of proxy.</summary>
    public static ProxyKind Kind(ProxyKind proxy) => IsWoven ? ProxyKind.Woven : proxy;
}
