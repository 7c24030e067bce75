using Autofac.Builder;
using Autofac.Core;
using Autofac.Core.Lifetime;
using Autofac.Core.Registration;

namespace Interception.Tests;

public class SharedActivatorTests
{
    public interface IWorker
    {
        void Work();
    }

    [Fact]
    public void Each_registration_of_one_factory_is_intercepted()
    {
        var activator = RegistrationBuilder.ForDelegate<IWorker>((_, _) => new Worker()).ActivatorData.Activator;
        using var container = Containers.Build(builder =>
        {
            builder.RegisterComponent(Registration(activator, "first"));
            builder.RegisterComponent(Registration(activator, "second"));
        });
        using var scope = container.BeginLifetimeScope(builder => builder.RegisterComponent(Registration(activator, "third")));

        Array.ForEach(["first", "second", "third"], key => scope.ResolveKeyed<IWorker>(key).Work());

        Assert.Equal(["Work", "Work", "Work"], container.Notes());
    }

    [Fact]
    public void A_second_registration_of_one_activator_for_a_marked_class_is_refused()
    {
        var activator = RegistrationBuilder.ForType<Worker>().ActivatorData.Activator;

        var problem = Assert.Single(Containers.Problems(builder =>
        {
            builder.RegisterComponent(Registration(activator, "first"));
            builder.RegisterComponent(Registration(activator, "second"));
        }));

        Assert.Equal("INT010", problem.Id);
        Assert.Contains("shares its activator", problem.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void So_is_one_that_a_child_scope_makes()
    {
        var activator = RegistrationBuilder.ForType<Worker>().ActivatorData.Activator;
        using var container = Containers.Build(builder => builder.RegisterComponent(Registration(activator, "first")));

        Assert.Throws<InterceptionException>(() => container.BeginLifetimeScope(builder => builder.RegisterComponent(Registration(activator, "second"))));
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

    [Fact]
    public void A_registration_that_another_container_has_built_is_refused()
    {
        var registration = Registration(RegistrationBuilder.ForType<Worker>().ActivatorData.Activator, "first");
        var other = new ContainerBuilder();
        other.RegisterComponent(registration);
        using var built = other.Build();

        Assert.Contains("already built", Assert.Single(Containers.Problems(builder => builder.RegisterComponent(registration))).Cause, StringComparison.Ordinal);
    }

    private static ComponentRegistration Registration(IInstanceActivator activator, string key) => new(
        Guid.NewGuid(), activator, CurrentScopeLifetime.Instance, InstanceSharing.None, InstanceOwnership.OwnedByLifetimeScope, [new KeyedService(key, typeof(IWorker))], new Dictionary<string, object?>());

    [Noted]
    public class Worker : IWorker
    {
        public virtual void Work() => GC.KeepAlive(this);
    }

    public class Idler : IWorker
    {
        public void Work() => GC.KeepAlive(this);
    }
}
