namespace Interception.Build.Tests;

/// <summary>A test that runs the real <c>dotnet watch</c>, which takes up to a minute. CI runs these.</summary>
public sealed class WatchFactAttribute : FactAttribute
{
    private const string Variable = "INTERCEPTION_TEST_WATCH";

    public WatchFactAttribute() => Skip = Environment.GetEnvironmentVariable(Variable) == "true" ? null : $"It is slow. Set {Variable}=true to run it.";
}
