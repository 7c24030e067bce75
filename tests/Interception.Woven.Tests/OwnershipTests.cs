namespace Interception.Tests;

/// <summary>A woven object has one scope's interceptors, however many ways lead to it.</summary>
public class OwnershipTests
{
    [Fact]
    public void An_object_that_several_registrations_hand_on_runs_its_markers_once()
    {
        using var container = Build(builder =>
        {
            builder.RegisterType<Service>().SingleInstance();
            builder.Register<object>(context => context.Resolve<Service>());
        });
        using var scope = container.BeginLifetimeScope("request");

        ((Service)scope.Resolve<object>()).Run();

        Assert.Equal(["root"], container.Notes());
    }

    [Fact]
    public void Markers_keep_running_after_the_scope_has_ended()
    {
        using var container = Build(builder => builder.Register(_ => new Service()));
        var scope = container.BeginLifetimeScope("request");
        var service = scope.Resolve<Service>();
        scope.Dispose();

        service.Run();

        Assert.Equal(["request"], container.Notes());
    }

    [Fact]
    public void An_object_that_a_factory_returns_to_one_scope_after_another_goes_with_the_latest()
    {
        var shared = new Service();
        using var container = Build(builder => builder.Register(_ => shared));

        foreach (var tag in new[] { "first", "second" })
        {
            using var scope = container.BeginLifetimeScope(tag);
            scope.Resolve<Service>().Run();
        }

        Assert.Equal(["first", "second"], container.Notes());
    }

    [Fact]
    public void One_that_it_returns_to_two_scopes_at_once_belongs_to_neither_and_that_is_a_warning()
    {
        var shared = new Service();
        using var container = Build(builder => builder.Register(_ => shared));
        using var first = container.BeginLifetimeScope("first");
        using var second = container.BeginLifetimeScope("second");

        first.Resolve<Service>();
        second.Resolve<Service>().Run();
        first.Resolve<Service>().Run();

        Assert.Equal(["root", "root"], container.Notes());
        Assert.StartsWith("INT020", Assert.Single(container.Logs()).Message);
    }

    [Fact]
    public void An_instance_that_two_live_containers_share_stays_with_the_first()
    {
        var shared = new Service();
        using var first = Build(builder => builder.RegisterInstance(shared));
        using var second = Build(builder => builder.RegisterInstance(shared));

        first.Resolve<Service>();
        second.Resolve<Service>().Run();

        Assert.Equal((1, 0), (first.Notes().Length, second.Notes().Length));
    }

    [Fact]
    public void A_rule_that_only_the_second_has_is_then_a_problem()
    {
        var shared = new Service();
        using var first = Build(builder => builder.RegisterInstance(shared));
        first.Resolve<Service>();

        var problem = Containers.ProblemIn(() =>
            Containers.Build(builder => builder.RegisterInstance(shared), options => options.ForClassesAssignableTo<Service>().Append(new LogAttribute()))
                .Resolve<Service>());

        Assert.Equal("INT010", problem.Id);
    }

    [Fact]
    public void The_next_container_takes_an_instance_over_from_one_that_has_ended()
    {
        var shared = new Service();
        using (var first = Build(builder => builder.RegisterInstance(shared)))
        {
            first.Resolve<Service>();
        }

        using var second = Build(builder => builder.RegisterInstance(shared));
        second.Resolve<Service>().Run();

        Assert.Equal(["root"], second.Notes());
    }

    [Fact]
    public void A_factorys_copy_of_a_singleton_belongs_to_the_scope_that_asked()
    {
        using var container = Build(builder =>
        {
            builder.RegisterType<Service>().Named<Service>("prototype").SingleInstance();
            builder.Register(context => context.ResolveNamed<Service>("prototype").Copy());
        });
        using var scope = container.BeginLifetimeScope("request");

        scope.Resolve<Service>().Run();

        Assert.Equal(["request"], container.Notes());
    }

    private static IContainer Build(Action<ContainerBuilder> register) => Containers.Build(register);

    public sealed class Service
    {
        [InterceptWith<NotesItsScope>]
        public void Run() => GC.KeepAlive(this);

        public Service Copy() => (Service)MemberwiseClone();
    }

    private sealed class NotesItsScope(ILifetimeScope scope, Journal journal) : IMethodInterceptor
    {
        public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            journal.Add($"{scope.Tag}");
            return call.ProceedAsync();
        }
    }
}
