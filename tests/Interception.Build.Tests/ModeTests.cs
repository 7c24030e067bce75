namespace Interception.Build.Tests;

[Collection(nameof(Solution))]
public sealed class ModeTests(Solution solution)
{
    [Theory]
    [InlineData("InterceptionMode=Weave", "error INT905: InterceptionMode is 'Weave'.*Proxy.*Woven")]
    [InlineData("InterceptionMode=Woven;InterceptionOpenClasses=false", "error INT905: .*InterceptionOpenClasses is false")]
    [InlineData("InterceptionWeaveGuards=never", "error INT905: InterceptionWeaveGuards is 'never'.*true or false")]
    [InlineData("InterceptionRestartOnEdit=Sometimes", "error INT905: InterceptionRestartOnEdit is 'Sometimes'.*WhenNeeded")]
    public void A_mode_that_cannot_be_had_fails_the_build(string settings, string error)
    {
        var (exitCode, output) = Compile(settings);

        Assert.NotEqual(0, exitCode);
        Assert.Matches(error, output);
    }

    [Theory]
    [InlineData("PublishTrimmed=true", "Woven")]
    [InlineData("PublishAot=true", "Woven")]
    [InlineData("PublishTrimmed=true;InterceptionMode=proxy", "Proxy")]
    [InlineData("PublishTrimmed=true;InterceptionOpenClasses=false", "None")]
    public void Trimming_and_AOT_choose_weaving_unless_the_project_has_chosen(string settings, string mode)
    {
        var (exitCode, output) = Compile(settings);

        Assert.True(exitCode == 0, output);
        Assert.Equal(mode, AssemblyFile.ModeOf(solution.PathOf("Modes/obj/Debug/net10.0/Small.dll"), "Service"));
    }

    // Without a restore, so that the packages for trimming and AOT are not needed.
    private (int ExitCode, string Output) Compile(string settings) =>
        solution.TryDotnet("msbuild", "Modes", "-t:BuildOnlySettings;Compile", $"-p:BuildProjectReferences=false;{settings}");
}
