using System.Runtime.CompilerServices;
using Autofac.Builder;
using Autofac.Core;
using Autofac.Core.Lifetime;
using Autofac.Core.Registration;
using Autofac.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.Tests;

public class SharedActivatorTests
{
    public interface IWorker
    {
        void Work();
    }

    public interface IWorker<T> : IWorker;

    [Theory]
    [InlineData(null)]
    [InlineData(typeof(Worker))]
    [InlineData(typeof(TwoConstructors))]
    [InlineData(typeof(Closed))]
    public void Each_registration_of_one_activator_is_intercepted(Type? constructed)
    {
        var activator = constructed is null ? Factory() : RegistrationBuilder.ForType(constructed).ActivatorData.Activator;
        using var container = Containers.Build(builder =>
        {
            builder.RegisterComponent(Registration(activator, "first"));
            builder.RegisterComponent(Registration(activator, "second"));
        });
        container.ResolveKeyed<IWorker>("first").Work();
        using var scope = container.BeginLifetimeScope(builder => builder.RegisterComponent(Registration(activator, "third")));

        Array.ForEach(["first", "second", "third"], key => scope.ResolveKeyed<IWorker>(key).Work());

        Assert.Equal(["Work", "Work", "Work", "Work"], container.Notes());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Registrations_with_one_id_are_intercepted_in_each_scope(bool isSingle)
    {
        var template = RegistrationBuilder.ForDelegate<IWorker>((_, _) => new Worker());
        template = isSingle ? template.SingleInstance() : template;
        void Register(ContainerBuilder builder) => builder.RegisterComponent(template.CreateRegistration());
        using var container = Containers.Build(Register);
        using var child = container.BeginLifetimeScope(Register);
        using var sibling = container.BeginLifetimeScope(Register);

        Array.ForEach([container, child, sibling], scope => scope.Resolve<IWorker>().Work());

        Assert.Equal(["Work", "Work", "Work"], container.Notes());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_registration_that_takes_its_targets_id_is_intercepted(bool inChildScope)
    {
        var target = RegistrationBuilder.ForType<Idler>().As<IWorker>().CreateRegistration();
        using var copy = new ComponentRegistration(target.Id, Factory(), target.Lifetime, target.Sharing, target.Ownership, target.Services, target.Metadata, target);
        using var container = Containers.Build(builder => Array.ForEach<IComponentRegistration>(inChildScope ? [target] : [target, copy], builder.RegisterComponent));
        using var scope = inChildScope ? container.BeginLifetimeScope(builder => builder.RegisterComponent(copy)) : container.BeginLifetimeScope();

        scope.Resolve<IWorker>().Work();

        Assert.Equal(["Work"], container.Notes());
    }

    [Fact]
    public void A_source_of_singletons_with_several_services_is_intercepted_once_in_a_child_scope()
    {
        using var container = Containers.Build(_ => { });
        using var scope = container.BeginLifetimeScope(builder => builder.RegisterGeneric(typeof(Worker<>)).AsSelf().As(typeof(IWorker<>)).SingleInstance());

        scope.Resolve<IWorker<int>>().Work();
        scope.Resolve<Worker<int>>().Work();

        Assert.Equal(["Work", "Work"], container.Notes());
    }

    [Fact]
    public void A_class_for_any_key_is_intercepted_under_each()
    {
        using var container = Containers.Build(builder => builder.Populate(new ServiceCollection().AddKeyedTransient<IWorker, TwoConstructors>(Microsoft.Extensions.DependencyInjection.KeyedService.AnyKey)));

        Parallel.For(0, 40, key => container.ResolveKeyed<IWorker>(key).Work());

        Assert.Equal(Enumerable.Repeat("Work", 40), container.Notes());
    }

#if !WOVEN
    [Fact]
    public void Registrations_that_share_an_activator_but_not_a_plan_are_refused_along_with_other_problems()
    {
        var activator = RegistrationBuilder.ForType<Worker>().ActivatorData.Activator;

        var problems = Containers.Problems(builder =>
        {
            builder.RegisterComponent(Registration(activator, "first"));
            builder.RegisterComponent(Registration(activator, "second", typeof(Worker)));
            builder.RegisterType<Closed>();
        });

        Assert.Equal(["INT010", "INT001"], problems.Select(problem => problem.Id));
        Assert.Contains("shares its activator", problems[0].Cause, StringComparison.Ordinal);
    }
#endif

    [Fact]
    public void A_borrowed_activator_does_not_keep_the_borrowers_scope_alive()
    {
        var activator = Factory();
        using var container = Containers.Build(builder => builder.RegisterComponent(Registration(activator, "first")));

        var held = UseInScope(container, activator);
        GC.Collect();

        Assert.False(held.IsAlive);
    }

    [Fact]
    public void Registrations_of_an_unmarked_class_may_share_an_activator()
    {
        var activator = RegistrationBuilder.ForType<Idler>().ActivatorData.Activator;
        using var container = Containers.Build(builder =>
        {
            builder.RegisterComponent(Registration(activator, "first"));
            builder.RegisterComponent(Registration(activator, "second"));
        });

        Assert.IsType<Idler>(container.ResolveKeyed<IWorker>("second"));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void A_registration_that_another_container_has_built_is_refused(bool sharesActivator, bool sharesId)
    {
        var registration = Registration(Factory(), "copied");
        var own = Registration(sharesActivator ? registration.Activator : Factory(), "own", id: sharesId ? registration.Id : null);
        var other = new ContainerBuilder();
        other.RegisterComponent(registration);
        using var built = other.Build();
        using var container = Containers.Build(builder => builder.RegisterComponent(own));

        var error = Assert.Throws<InterceptionException>(() => container.BeginLifetimeScope(builder => builder.RegisterComponent(registration)));

        Assert.Contains("already built", Assert.Single(error.Problems).Cause, StringComparison.Ordinal);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference UseInScope(IContainer container, IInstanceActivator activator)
    {
        var held = new Idler();
        using var scope = container.BeginLifetimeScope(builder =>
        {
            builder.RegisterInstance(held);
            builder.RegisterComponent(Registration(activator, "second"));
        });
        scope.ResolveKeyed<IWorker>("second").Work();
        return new(held);
    }

    private static IInstanceActivator Factory() => RegistrationBuilder.ForDelegate((_, _) => new Worker()).ActivatorData.Activator;

    private static ComponentRegistration Registration(IInstanceActivator activator, string key, Type? service = null, Guid? id = null) => new(
        id ?? Guid.NewGuid(),
        activator,
        CurrentScopeLifetime.Instance,
        InstanceSharing.None,
        InstanceOwnership.OwnedByLifetimeScope,
        [new global::Autofac.Core.KeyedService(key, service ?? typeof(IWorker))],
        new Dictionary<string, object?>());

    [Noted]
    public class Worker : IWorker
    {
        public virtual void Work() => GC.KeepAlive(this);
    }

    public class Worker<T> : Worker, IWorker<T>;

    public class TwoConstructors : Worker
    {
        public TwoConstructors()
        {
        }

        public TwoConstructors(Journal journal) => GC.KeepAlive(journal);
    }

    [Noted]
    public sealed class Closed : IWorker
    {
        public void Work() => GC.KeepAlive(this);
    }

    public class Idler : IWorker
    {
        public void Work() => GC.KeepAlive(this);
    }
}
