using Autofac.Builder;
using Autofac.Core;
using static Interception.Tests.SharedActivatorTests;

namespace Interception.Tests;

/// <summary>A registration object keeps the pipeline that it got first, wherever it is added later.</summary>
public class ReusedRegistrationTests
{
    private static readonly Action<InterceptionOptions> NoteIdlers = options => options.ForClassesAssignableTo<Idler>().Append(new NotedAttribute());

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_marked_object_from_another_containers_lambda_fails_each_resolve(bool isSingle)
    {
        using var other = Plain(builder => _ = isSingle ? builder.Register<IWorker>(_ => new Worker()).SingleInstance() : builder.Register<IWorker>(_ => new Worker()));
        using var container = Containers.Build(builder => builder.RegisterComponent(WorkerOf(other)));
        using var scope = container.BeginLifetimeScope(builder => builder.RegisterType<Idler>());

        Assert.Contains("already built", Containers.ResolveProblem<IWorker>(container).Cause, StringComparison.Ordinal);
        Assert.Equal("INT010", Containers.ResolveProblem<IWorker>(scope).Id);
        Assert.Equal("INT010", Containers.ResolveProblem<IEnumerable<IWorker>>(scope).Id);
        Assert.IsType<Worker>(other.Resolve<IWorker>());
    }

    [Fact]
    public void So_does_one_that_a_source_takes_from_another_container()
    {
        using var other = Plain(builder => builder.Register<IWorker>(_ => new Worker()));
        using var container = Containers.Build(builder => builder.RegisterSource(new Bridge(other)));

        Assert.Equal("INT010", Containers.ResolveProblem<IWorker>(container).Id);
    }

    [Fact]
    public void Another_containers_lambda_may_give_unmarked_objects_and_hand_on_intercepted_ones()
    {
        var isMarked = false;
        using var other = Plain(builder => builder.Register<IWorker>(context => isMarked ? context.Resolve<Worker>() : new Idler()));
        using var container = Containers.Build(builder =>
        {
            builder.RegisterType<Worker>();
            builder.RegisterComponent(WorkerOf(other));
        });

        Assert.IsType<Idler>(container.Resolve<IWorker>());
        isMarked = true;
        container.Resolve<IWorker>().Work();

        Assert.Equal(["Work"], container.Notes());
    }

    [Fact]
    public void Under_Warn_the_loss_is_logged_once()
    {
        using var other = Plain(builder => builder.Register<IWorker>(_ => new Worker()));
        using var container = Containers.Build(builder => builder.RegisterComponent(WorkerOf(other)), options => options.OnProblem = ProblemAction.Warn);

        container.Resolve<IWorker>().Work();
        container.Resolve<IWorker>().Work();

        Assert.Single(container.Logs(), entry => entry.Message.Contains("INT010", StringComparison.Ordinal));
    }

    [Fact]
    public void A_scope_whose_rule_selects_the_class_of_its_parents_registration_does_not_open()
    {
        var registration = RegistrationBuilder.ForType<Idler>().As<IWorker>().CreateRegistration();
        using var container = Containers.Build(builder => builder.RegisterComponent(registration));

        var error = Assert.Throws<InterceptionException>(() => Reuse(container, registration, NoteIdlers));

        Assert.Contains("ForClassesAssignableTo<", Assert.Single(error.Problems).Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void If_that_registration_is_a_lambda_the_scopes_resolve_fails_and_the_parents_does_not()
    {
        var registration = RegistrationBuilder.ForDelegate<IWorker>((_, _) => new Idler()).CreateRegistration();
        using var container = Containers.Build(builder => builder.RegisterComponent(registration));
        using var scope = Reuse(container, registration, NoteIdlers);

        Assert.IsType<Idler>(container.Resolve<IWorker>());
        Assert.Equal("INT010", Containers.ResolveProblem<IWorker>(scope).Id);
        Assert.IsType<Idler>(container.Resolve<IWorker>());
    }

    [Fact]
    public void A_scope_whose_rules_select_other_classes_may_add_its_parents_registration()
    {
        var registration = RegistrationBuilder.ForType<Worker>().As<IWorker>().CreateRegistration();
        using var container = Containers.Build(builder => builder.RegisterComponent(registration), options => options.ForClassesAssignableTo<Worker>().Append(new NotedAttribute("rule")));
        using var scope = Reuse(container, registration, NoteIdlers);

        scope.Resolve<IWorker>().Work();

        Assert.Equal(["rule", "Work"], container.Notes());
    }

    private static IContainer Plain(Action<ContainerBuilder> register)
    {
        var builder = new ContainerBuilder();
        register(builder);
        return builder.Build();
    }

    private static IComponentRegistration WorkerOf(IContainer container) => container.ComponentRegistry.RegistrationsFor(new TypedService(typeof(IWorker))).Single();

    private static ILifetimeScope Reuse(IContainer container, IComponentRegistration registration, Action<InterceptionOptions> configure) =>
        container.BeginLifetimeScope(builder =>
        {
            builder.RegisterInterception(configure);
            builder.RegisterComponent(registration);
        });

    private sealed class Bridge(IContainer other) : IRegistrationSource
    {
        public bool IsAdapterForIndividualComponents => false;

        public IEnumerable<IComponentRegistration> RegistrationsFor(Service service, Func<Service, IEnumerable<ServiceRegistration>> registrationAccessor) =>
            service == new TypedService(typeof(IWorker)) ? [WorkerOf(other)] : [];
    }
}
