using Autofac.Features.ResolveAnything;
using static Interception.Tests.SharedActivatorTests;

namespace Interception.Tests;

/// <summary>A proxy, or its type, that comes back into a container.</summary>
public class ReusedProxyTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_object_from_a_container_without_the_rule_is_refused(bool isLambda)
    {
        using var first = Containers.With<Worker>();
        var worker = first.Resolve<IWorker>();

        var problem = Refusal(builder => _ = isLambda ? builder.Register(_ => worker) : (object)builder.RegisterInstance(worker), new NotedAttribute("rule"));

        Assert.Equal("INT010", problem.Id);
        Assert.StartsWith("[Noted] from the rule", problem.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void An_object_from_a_container_with_an_equal_rule_keeps_its_markers()
    {
        using var first = Containers.With<Worker>(Append(new NotedAttribute("rule")));
        using var second = Containers.Build(builder => builder.RegisterInstance(first.Resolve<IWorker>()), Append(new NotedAttribute("rule")));

        second.Resolve<IWorker>().Work();

        Assert.Equal(["rule", "Work"], first.Notes());
    }

    [Fact]
    public void A_rule_with_other_settings_is_not_an_equal_one()
    {
        using var first = Containers.With<Worker>(Append(new NotedAttribute("one")));

        Assert.Equal("INT010", Refusal(builder => builder.RegisterInstance(first.Resolve<IWorker>()), new NotedAttribute("two")).Id);
    }

    [Fact]
    public void A_scopes_guard_on_an_object_that_its_parent_intercepts_fails_under_Warn_too()
    {
        using var container = Containers.With<Worker>(options => options.OnProblem = ProblemAction.Warn);
        using var scope = HandOn(container, Append(new UseGuardAttribute<GuardTests.Deny>()));

        Assert.Equal("INT010", Containers.ResolveProblem<IWorker>(scope).Id);
    }

    [Fact]
    public void So_does_metadata_that_its_guard_might_read()
    {
        using var container = Containers.With<Worker>(Append(new UseGuardAttribute<GuardTests.Allow>()) + (options => options.OnProblem = ProblemAction.Warn));
        using var scope = HandOn(container, Append(new ObsoleteAttribute()));

        Assert.StartsWith("[Obsolete]", Containers.ResolveProblem<IWorker>(scope).Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void A_scope_may_hand_on_what_its_parent_intercepts_if_its_own_rules_skip_it()
    {
        using var container = Containers.With<Worker>(options => options.ForClassesAssignableTo<Worker>().Append(_ => new NotedAttribute(Guid.NewGuid().ToString())));
        using var scope = HandOn(container, options => options.ForClassesAssignableTo<Worker>().Append(new NotedAttribute("skipped")).SkipUnsupported());

        scope.Resolve<IWorker>().Work();

        Assert.Equal(2, container.Notes().Length);
    }

#if !WOVEN
    [Theory]
    [InlineData(typeof(Worker))]
    [InlineData(typeof(Closed))]
    public void A_proxy_type_cannot_be_registered(Type real)
    {
        var proxy = ProxyTypeOf(real);

        var problem = Assert.Single(Containers.Problems(builder => builder.RegisterTypes(proxy).As<IWorker>()));

        Assert.Equal("INT010", problem.Id);
        Assert.Contains("IsDynamic", problem.Fix, StringComparison.Ordinal);
    }

    [Fact]
    public void Nor_can_it_be_resolved_from_a_source()
    {
        using var container = Containers.Build(builder => builder.RegisterSource(new AnyConcreteTypeNotAlreadyRegisteredSource()));
        var proxy = container.Resolve<Worker>().GetType();

        Assert.All([1, 2], _ => Assert.Equal("INT010", Containers.ProblemIn(() => container.Resolve(proxy)).Id));
    }

    [Fact]
    public void An_object_that_a_lambda_makes_from_a_proxy_type_is_refused()
    {
        var proxy = ProxyTypeOf(typeof(Worker));
        using var container = Containers.Build(builder => builder.Register(_ => (IWorker)Activator.CreateInstance(proxy)));

        Assert.Contains("GetOriginalType", Containers.ResolveProblem<IWorker>(container).Fix, StringComparison.Ordinal);
    }
#endif

    [Fact]
    public void An_object_may_register_itself_while_it_is_constructed()
    {
        using var container = Containers.With<Host>();
        var host = container.Resolve<Host>();

        host.Registered.Work();

        Assert.Same(host, host.Registered);
        Assert.Equal(["Work"], container.Notes());
    }

    private static Action<InterceptionOptions> Append(Attribute attribute) => options => options.ForClassesAssignableTo<Worker>().Append(attribute);

    // Autofac 9 resolves an instance while it builds, and Autofac 8 does not.
    private static InterceptionProblem Refusal(Action<ContainerBuilder> register, Attribute appended) => Containers.ProblemIn(() =>
    {
        using var container = Containers.Build(register, Append(appended));
        container.Resolve<IWorker>();
    });

    private static ILifetimeScope HandOn(IContainer container, Action<InterceptionOptions> configure) => container.BeginLifetimeScope(builder =>
    {
        builder.RegisterInterception(configure);
        builder.Register<IWorker>(context => context.Resolve<Worker>());
    });

    private static Type ProxyTypeOf(Type real)
    {
        using var container = Containers.Build(builder => builder.RegisterType(real).As<IWorker>());
        return container.Resolve<IWorker>().GetType();
    }

    public class Host : Worker
    {
        public Host(ILifetimeScope scope)
        {
            using var child = scope.BeginLifetimeScope(builder => builder.RegisterInstance<IWorker>(this));
            Registered = child.Resolve<IWorker>();
        }

        public IWorker Registered { get; }
    }
}
