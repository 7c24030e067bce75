namespace Interception.Testing;

/// <summary>The mode that the tests are compiled in, and the container that they are run on.</summary>
internal static class Mode
{
#if WOVEN
    public static bool IsWoven => true;
#else
    public static bool IsWoven => false;
#endif

    /// <summary>Whether a web app that needs nothing of Autofac's runs on Microsoft's container.</summary>
    public static bool PrefersMicrosoft { get; } = Environment.GetEnvironmentVariable("INTERCEPTION_TEST_CONTAINER") == "Microsoft";

    /// <summary>What the plan shows for a service that would otherwise get this kind of proxy.</summary>
    public static ProxyKind Kind(ProxyKind proxy) => IsWoven ? ProxyKind.Woven : proxy;
}
