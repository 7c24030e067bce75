namespace Interception.Tests;

public class RuleGlobTests
{
    [Theory]
    [InlineData("Interception.Tests")]
    [InlineData("Interception/Tests/")]
    [InlineData("Interception.Tests.FailClosedTests.IVault")]
    public void A_glob_that_names_a_namespace_or_an_interface_stops_the_build(string glob)
    {
        var problem = Assert.Single(Containers.Problems(_ => { }, Rule(glob) + (options => options.OnProblem = ProblemAction.Warn)));

        Assert.Equal(("INT015", $"ForClasses(\"{glob}\")"), (problem.Id, problem.Member));
    }

    [Theory]
    [InlineData("Interception.Tests.RuleGlobTest", 1)]
    [InlineData("Interception.Tests.RuleGlobTests", 0)]
    [InlineData("System.NotLoaded.*", 0)]
    public void A_glob_that_matches_no_loaded_class_of_the_application_is_logged_once(string glob, int warnings)
    {
        using var container = Containers.Build(_ => { }, Rule(glob));
        using var scope = container.BeginLifetimeScope(builder => builder.RegisterInterception());

        Assert.Equal(warnings, container.Logs().Count(entry => entry.Message.StartsWith("INT015", StringComparison.Ordinal)));
    }

    private static Action<InterceptionOptions> Rule(string glob) => options => options.ForClasses(glob).Append(new NotedAttribute());
}
