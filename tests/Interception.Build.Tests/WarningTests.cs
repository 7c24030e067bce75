using System.Text.RegularExpressions;
using Autofac;
using Interception.Autofac;

namespace Interception.Build.Tests;

[Collection(nameof(Solution))]
public sealed class WarningTests(Solution solution)
{
    [Fact]
    public void Each_marker_that_cannot_hold_gets_one_warning_with_file_line_and_id()
    {
        var file = solution.PathOf("Warnings/Warnings.cs");
        var expected = File.ReadLines(file)
            .Select((line, index) => (Line: index + 1, Id: Regex.Match(line, @"(?<=// )INT\d+$").Value))
            .Where(warning => warning.Id != "")
            .Select(warning => $"Warnings.cs({warning.Line}): warning {warning.Id}");

        var actual = Regex.Matches(WithoutColumns(solution.Output), @"[^/\\\n]*: warning INT\d+").Select(match => match.Value);

        Assert.True(expected.Order().SequenceEqual(actual.Order()), solution.Output);
    }

    [Fact]
    public void The_container_reports_the_same_members_under_the_same_ids()
    {
        var builder = new ContainerBuilder().RegisterInterception();
        builder.RegisterAssemblyTypes(Solution.Load(solution.Built("Warnings", "Library"), solution.Built("Warnings", "Warnings")))
            .Where(type => !type.IsNested);
        var problems = Assert.Throws<InterceptionException>(() => builder.Build()).Problems;

        // The container knows a lambda or a local function only by the name that the compiler gives it.
        var warnings = Regex.Matches(solution.Output, @"warning (INT00\d): [^\s(:]*?\.\.?(\w+)(?:<\w+>)?[(:]")
            .Select(match => (Id: match.Groups[1].Value, Name: match.Groups[2].Value))
            .ToList();

        // No container has a static class, and a build has no warning for a composite or for markers that cover nothing.
        Assert.Equal(["Helpers", "Size"], warnings.Where(warning => !problems.Any(problem => Same(warning, problem))).Select(warning => warning.Name).Order());
        Assert.Collection(
            problems.Where(problem => !warnings.Exists(warning => Same(warning, problem))).OrderBy(problem => problem.Id, StringComparer.Ordinal),
            composite => Assert.Contains("Composite", composite.Member),
            coversNothing => Assert.Equal(("INT010", "Warnings.OfWithHelper"), (coversNothing.Id, coversNothing.Member)));

        static bool Same((string Id, string Name) warning, InterceptionProblem problem) =>
            problem.Id == warning.Id && problem.Member.Split('(')[0].Contains(warning.Name, StringComparison.Ordinal);
    }

    [Fact]
    public void A_warning_names_the_real_file_although_the_symbols_map_its_path() =>
        Assert.Matches(@"interception [^/\\]+[/\\]Warnings[/\\]Warnings\.cs\([\d,]+\): warning INT003", solution.Output);

    [Fact]
    public void The_projects_warning_settings_apply()
    {
        solution.AddProject("Strict", Solution.Strict + "<NoWarn>INT002</NoWarn><WarningsNotAsErrors>INT003</WarningsNotAsErrors>");
        solution.Write("Strict/Strict.cs", """
            using Mark = Interception.LogAttribute;
            public sealed class Service
            {
                [Mark] public Task Silenced(Span<int> values) => null;
                [Mark] public async void Tolerated() => await Task.Yield();
                [Mark] public static void Refused() { }
            }
            """);

        var (exitCode, output) = solution.TryDotnet("build", "Strict");

        Assert.NotEqual(0, exitCode);
        Assert.DoesNotContain("INT002", output);
        Assert.Contains("Strict.cs(5): warning INT003", WithoutColumns(output));
        Assert.Contains("Strict.cs(6): error INT004", WithoutColumns(output));

        // What the failed build has left must not let the next one pass.
        (exitCode, output) = solution.TryDotnet(
            "build", "Strict", "--no-restore", "-p:TreatWarningsAsErrors=false", "-p:WarningsNotAsErrors=", "-p:WarningsAsErrors=INT003");

        Assert.NotEqual(0, exitCode);
        Assert.Contains("Strict.cs(5): error INT003", WithoutColumns(output));
        Assert.Contains("Strict.cs(6): warning INT004", WithoutColumns(output));
    }

    [Fact]
    public void A_strict_project_builds_if_it_has_silenced_the_warning_or_needs_none()
    {
        string[] projects = ["StrictWithMessages", "StrictWithoutStep", "StrictWoven"];

        Assert.All(projects, project => Assert.True(File.Exists(solution.Built(project, "Private"))));
    }

    [Theory]
    [InlineData("Warnings.Covered.Public(Span<int>): [Seen] on the class cannot run here: a proxy cannot pass a ref struct. "
        + "Take Memory<int>, or put [NoIntercept] on the method.")]
    [InlineData("Warnings.Kinds.Private(): [Seen] on the method cannot run here: a proxy cannot intercept a private method or a local function. "
        + "Make it a public, internal or protected method, or put [Woven] on its class, or take the marker off.")]
    [InlineData("Warnings.Kinds.Local(): [Seen] on the method cannot run here: a proxy cannot intercept a lambda or a local function.")]
    [InlineData("Warnings.OfForeignBase.Parse(ReadOnlySpan<char>): [Seen] on the class cannot run here")]
    public void A_warning_gives_the_member_the_cause_and_the_fix(string message) => Assert.Contains(message, solution.Output);

    private static string WithoutColumns(string output) => Regex.Replace(output, @"(?<=\(\d+),\d+(?=\))", "");
}
