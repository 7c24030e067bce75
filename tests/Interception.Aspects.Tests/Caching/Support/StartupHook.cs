using Interception.Aspects.Tests.Caching;

/// <summary>Makes the test assembly the second process of <see cref="TwoProcessTests"/>. The runtime asks for this name, in no namespace.</summary>
internal static class StartupHook
{
    public static void Initialize() =>
        new TwoProcessTests().CallAllAsync(Environment.GetEnvironmentVariable(TwoProcessTests.InstanceVariable)!, "there").GetAwaiter().GetResult();
}
