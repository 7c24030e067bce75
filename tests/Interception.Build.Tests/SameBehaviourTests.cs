using System.Globalization;

namespace Interception.Build.Tests;

[Collection(nameof(Solution))]
public sealed class SameBehaviourTests(Solution solution)
{
    [Theory]
    [InlineData("App", "Proxy")]
    [InlineData("WovenOverOpened", "Proxy")]
    [InlineData("WovenApp", "Woven")]
    [InlineData("OpenedOverWoven", "Woven")]
    public void Without_a_container_changed_code_gives_the_results_of_unchanged_code(string app, string modeOfLibrary)
    {
        Assert.Equal(modeOfLibrary, AssemblyFile.ModeOf(solution.Built(app, "Library"), "Counter"));
        Assert.Equal("None", AssemblyFile.ModeOf(solution.Built("ClosedApp", "Library"), "Counter"));
        var (closed, changed) = (solution.Results("ClosedApp", "Behaviour"), solution.Results(app, "Behaviour"));

        Assert.NotEmpty(closed);
        Assert.All(closed, scenario =>
        {
            Assert.DoesNotContain("FAILED", scenario.Value);
            Assert.Equal(scenario.Value, changed[scenario.Key]);
        });
    }

    [Theory]
    [InlineData("App", "Library")]
    [InlineData("App", "App")]
    [InlineData("WovenApp", "Library")]
    [InlineData("WovenApp", "App")]
    public void Every_method_of_a_changed_assembly_compiles(string app, string assembly)
    {
        var compiled = solution.Results(app, "Jit")[assembly];

        Assert.Matches(@"^\d+$", compiled);
        Assert.True(int.Parse(compiled, CultureInfo.InvariantCulture) > 100);
    }
}
