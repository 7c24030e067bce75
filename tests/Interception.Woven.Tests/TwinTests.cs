using Autofac.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection;
using Moq;

namespace Interception.Tests;

/// <summary>Objects that no registration makes, constructed as frameworks do it.</summary>
public class TwinTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_object_runs_its_markers_and_rules_in_the_scope_that_has_made_it(bool byFactory)
    {
        using var container = Containers.Build(
            builder => builder.RegisterType<Visit>().InstancePerLifetimeScope(),
            options => options.ForClassesAssignableTo<Job>().Append(new NotedAttribute("rule")));
        using var scope = container.BeginLifetimeScope();
        var services = new AutofacServiceProvider(scope);

        var job = byFactory
            ? ActivatorUtilities.CreateFactory<Job>([typeof(string)])(services, ["nightly"])
            : ActivatorUtilities.CreateInstance<Job>(services, "nightly");

        Assert.Equal("nightly 1", job.Run());
        Assert.Equal(["rule"], container.Notes());
        var plan = Assert.Single(container.Resolve<InterceptionPlan>().Services);
        Assert.Equal((typeof(Job), ProxyKind.Woven), (plan.Type, plan.Proxy));
    }

    [Fact]
    public void One_that_a_lambda_then_returns_runs_them_once()
    {
        using var container = Containers.Build(builder =>
            builder.Register(context => ActivatorUtilities.CreateInstance<Reporter>(context.Resolve<IServiceProvider>())));

        container.Resolve<Reporter>().Run();

        Assert.Equal(["Run"], container.Notes());
    }

    [Fact]
    public void Of_several_constructors_the_longest_that_can_be_supplied_is_called_unless_one_is_marked()
    {
        using var container = Containers.Build(builder => builder.Populate([]));
        var services = new AutofacServiceProvider(container);

        Assert.Equal("journal", ActivatorUtilities.CreateInstance<Choosy>(services).Which());
        Assert.Equal("none", ActivatorUtilities.CreateFactory<Decided>([])(services, []).Which());
        Assert.Equal(["Which", "Which"], container.Notes());
    }

    [Fact]
    public void Default_values_keys_and_params_hold_on_a_twin()
    {
        using var container = Containers.Build(builder => builder.RegisterInstance("keyed").Keyed<string>("key"));

        var made = ActivatorUtilities.CreateFactory<Parameters>([typeof(int[])])(new AutofacServiceProvider(container), [new int[3]]);

        Assert.Equal("keyed Friday 1.5 3", made.Describe());
    }

    [Fact]
    public void A_class_with_a_problem_is_not_constructed()
    {
        using var container = Containers.Build(_ => { });

        var problem = Containers.ProblemIn(() => ActivatorUtilities.CreateInstance<Job>(new AutofacServiceProvider(container), "nightly", new Visit()));

        Assert.Equal(("INT006", "Register Visit."), (problem.Id, problem.Fix));
    }

    [Fact]
    public void An_interceptor_that_constructs_the_class_it_intercepts_is_a_cycle()
    {
        using var container = Containers.Build(_ => { });

        Assert.Equal("INT007", Containers.ProblemIn(() => ActivatorUtilities.CreateInstance<Circular>(new AutofacServiceProvider(container))).Id);
    }

    [Fact]
    public void A_test_double_for_the_scope_makes_a_plain_object()
    {
        var job = (Job)Activator.CreateInstance(typeof(Job), "test", new Visit(), Mock.Of<IInterceptionScope>());

        Assert.Equal("test 0", job.Run());
    }

    public sealed class Visit
    {
        public int Checks { get; set; }
    }

    public sealed class Job(string name, Visit visit)
    {
        [UseGuard<Counts>]
        public string Run() => $"{name} {visit.Checks}";
    }

    [Noted]
    public sealed class Reporter
    {
        public void Run() => GC.KeepAlive(this);
    }

    [Noted]
    public sealed class Choosy
    {
        private readonly string _which;

        public Choosy() => _which = "none";

        public Choosy(Journal journal) => _which = "journal";

        public Choosy(Journal journal, Uri missing) => _which = "missing";

        public string Which() => _which;
    }

    [Noted]
    public sealed class Decided
    {
        private readonly string _which;

        [ActivatorUtilitiesConstructor]
        public Decided() => _which = "none";

        public Decided(Journal journal) => _which = "journal";

        public string Which() => _which;
    }

    [Noted]
    public sealed class Parameters([FromKeyedServices("key")] string text, DayOfWeek day = DayOfWeek.Friday, decimal rate = 1.5m, params int[] rest)
    {
        public string Describe() => FormattableString.Invariant($"{text} {day} {rate} {rest.Length}");
    }

    [InterceptWith<Constructs>]
    public sealed class Circular
    {
        public void Run() => GC.KeepAlive(this);
    }

    private sealed class Counts(Visit visit) : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(++visit.Checks > 0);
    }

    private sealed class Constructs : IMethodInterceptor
    {
        public Constructs(IServiceProvider services) => ActivatorUtilities.CreateInstance<Circular>(services);

        public ValueTask<T> InterceptAsync<T>(Invocation<T> call) => call.ProceedAsync();
    }
}
