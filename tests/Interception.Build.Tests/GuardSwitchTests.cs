namespace Interception.Build.Tests;

[Collection(nameof(Solution))]
public sealed class GuardSwitchTests(Solution solution)
{
    [Fact]
    public void The_project_says_whether_a_skipped_guard_warns_or_throws_and_whether_guards_are_woven()
    {
        solution.AddSubjects("Switches", "Switches");
        solution.AddProgram("Switches");
        solution.Dotnet("restore", "Switches");

        Assert.Matches(@"(?s)^2 constructor\(s\).*opened in System.*Warning: Interception: INT035  Vault\.Open\(\)", Run(out var exitCode));
        Assert.Equal(0, exitCode);

        Assert.Matches(@"(?s)InterceptionException: .*INT035  Vault\.Open\(\)", Run(out exitCode, "-p:InterceptionStrictGuards=true"));
        Assert.NotEqual(0, exitCode);

        Assert.Matches(@"^1 constructor\(s\)\s+opened in System\s+$", Run(out _, "-p:InterceptionWeaveGuards=false"));

        string Run(out int exitCode, params string[] settings)
        {
            solution.Dotnet(["build", "Switches", "--no-restore", .. settings]);
            (exitCode, var output) = solution.TryDotnet(solution.Built("Switches", "Switches"));
            return output;
        }
    }
}
