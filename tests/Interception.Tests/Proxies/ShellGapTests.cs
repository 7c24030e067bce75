namespace Interception.Tests;

/// <summary>Classes that a factory makes, that are exposed as themselves, and that the build step has not opened.</summary>
public class ShellGapTests
{
    public interface IAdder
    {
        int Add(int a, int b);
    }

    [Fact]
    public void A_method_that_the_shell_inherits_is_a_warning_although_its_interface_is_intercepted()
    {
        using var container = TestContainer.Build(services => services.Register(_ => new Adder()));

        ((IAdder)container.Resolve<Adder>()).Add(1, 2);

        Assert.Equal(["Add"], container.Notes());
        Assert.Matches("(?s)^INT023.*Add\\(int, int\\)", Assert.Single(container.Logs()).Message);
    }

    [Fact]
    public void A_guard_is_not_dropped_under_Warn_because_another_method_is_not_virtual()
    {
        var problems = TestContainer.Problems(
            services => services.Register(_ => new Till()),
            options =>
            {
                options.OnProblem = ProblemAction.Warn;
                options.ForMethods(method => method.Name == "Count").Append(new NotedAttribute());
            });

        Assert.Contains(problems, problem => problem.Id == "INT009" && problem.Cause.Contains("Deny"));
    }

    [Fact]
    public void Nor_because_a_rule_skips_that_method()
    {
        var problems = TestContainer.Problems(
            services => services.Register(_ => new Till()),
            options => options.ForMethods(method => method.Name == "Count").Append(new NotedAttribute()).SkipUnsupported());

        Assert.Equal("INT009", Assert.Single(problems).Id);
    }

    [Noted]
    public class Adder : IAdder
    {
        public int Add(int a, int b) => a + b;
    }

    public class Till
    {
        private int _count;

        [UseGuard<GuardTests.Deny>]
        public virtual int Open() => 1;

        public int Count() => ++_count;
    }
}
