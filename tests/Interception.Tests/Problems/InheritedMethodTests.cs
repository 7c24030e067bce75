using FluentValidation;

namespace Interception.Tests;

/// <summary>Markers on a class whose base class is in a package.</summary>
public class InheritedMethodTests
{
    [Fact]
    public void A_class_marker_gives_one_problem_with_a_rule_to_paste()
    {
        var problem = Containers.ProblemOf<Marked>();

        Assert.Equal(("INT001", "Interception.Tests.InheritedMethodTests.Marked"), (problem.Id, problem.Member));
        Assert.Matches(@"^\[Noted\] on the class cannot run on \d\d inherited methods, such as .*FluentValidation\.$", problem.Cause);
        Assert.DoesNotContain("[Interceptable]", problem.Fix);
        Assert.Contains(
            """options.ForMethods(m => m.Info.Module.Assembly.GetName().Name == "FluentValidation" && (!m.Info.IsVirtual || m.Info.IsFinal))"""
            + ".Append(new NoInterceptAttribute());",
            problem.Fix);
    }

    [Fact]
    public void That_rule_works()
    {
        using var container = Containers.With<Marked>(options =>
            options.ForMethods(m => m.Info.Module.Assembly.GetName().Name == "FluentValidation" && (!m.Info.IsVirtual || m.Info.IsFinal))
                .Append(new NoInterceptAttribute()));

        Assert.False(container.Resolve<Marked>().Validate("").IsValid);
        Assert.Equal(["Validate"], container.Notes());
    }

    [Fact]
    public void So_does_the_interface_that_it_names()
    {
        Assert.Contains("Register the class only as IValidator<string>", Containers.ProblemOf<Marked>().Fix);
        using var container = Containers.Build(builder => builder.RegisterType<Marked>().As<IValidator<string>>());

        Assert.False(container.Resolve<IValidator<string>>().Validate("").IsValid);
        Assert.Equal(["Validate"], container.Notes());
    }

    [Fact]
    public void A_rule_gives_one_problem_for_each_class_and_is_told_to_skip()
    {
        var problems = Containers.Problems(builder => builder.RegisterTypes(typeof(Unmarked), typeof(Other)), options => RuleIn(options));

        Assert.Equal(2, problems.Count);
        Assert.All(problems, problem => Assert.EndsWith(".SkipUnsupported()", problem.Fix));
    }

    [Fact]
    public void The_plan_folds_the_same_methods()
    {
        using var container = Containers.With<Unmarked>(options => RuleIn(options).SkipUnsupported());

        var rows = container.Resolve<InterceptionPlan>().ToString().Split('\n');

        Assert.Matches(@"^  \(\d\d inherited\) +-  \[Noted\]", Assert.Single(rows, row => row.Contains("not virtual", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_guard_is_offered_no_way_to_leave_methods_out_and_no_interface_that_would_be_refused()
    {
        var problem = Containers.ProblemOf<Unmarked>(options =>
        {
            options.OnProblem = ProblemAction.Warn;
            options.ForClassesAssignableTo<Unmarked>().Append(new UseGuardAttribute<Yes>());
        });

        Assert.StartsWith("Move the marker to the methods that the class declares or overrides.", problem.Fix);
    }

    [Fact]
    public void A_base_class_in_another_project_can_be_opened_there() =>
        Assert.Contains("Put [Interceptable] on Archive in its own project", Containers.ProblemOf<MarkedArchive>().Fix);

    private static RuleBuilder<ScannedClass> RuleIn(InterceptionOptions options) => options.ForClassesAssignableTo<IValidator>().Append(new NotedAttribute());

    public class Unmarked : AbstractValidator<string>
    {
        public Unmarked() => RuleFor(text => text).NotEmpty().WithName("text");
    }

    public class Other : Unmarked;

    [Noted]
    public class Marked : Unmarked;

    [Noted]
    public class MarkedArchive : Microsoft.Shop.Billing.Archive;

    private sealed class Yes : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(true);
    }
}
