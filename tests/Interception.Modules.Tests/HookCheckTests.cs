namespace Interception.Modules.Tests;

public class HookCheckTests
{
    public interface IPool;

    public interface IStartedPool : IOnModuleInit;

    public interface IUnrelated;

    public sealed class Pool(Journal journal) : Hooked(journal), IPool, IStartedPool;

    public sealed class ListGuard(Journal journal) : Hooked(journal), IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(true);
    }

    public class Guarded
    {
        [UseGuard<ListGuard>]
        public virtual void Run() => GC.KeepAlive(this);
    }

    public sealed class Generic<T>(Journal journal) : Hooked(journal);

    public sealed class Wrapper(IStartedPool inner) : IStartedPool, IPool
    {
        public Task OnModuleInitAsync(CancellationToken cancellationToken) => inner.OnModuleInitAsync(cancellationToken);
    }

    public sealed class Formatter(Journal journal) : Hooked(journal), IFormatProvider
    {
        public object? GetFormat(Type? formatType) => null;
    }

    [AutoProviders("HookCheckTests/Pool")]
    public sealed class ScopedModule : FeatureModule;

    public sealed class ChildModule : HookedModule;

    [Fact]
    public void A_hook_on_a_scoped_provider_is_a_problem_with_the_line_to_add()
    {
        var problem = With.ProblemOf<ScopedModule>();

        Assert.Equal("INT108", problem.Id);
        Assert.Contains("it is scoped", problem.Cause);
        Assert.Contains("[Injectable(Lifetime.Singleton)]", problem.Fix);
    }

    [Fact]
    public void A_hook_on_a_transient_class_or_factory_is_a_problem_outside_modules_too()
    {
        Assert.Contains("SingleInstance()", Containers.ProblemOf<Pool>().Fix);
        Assert.Contains("it is transient", Assert.Single(Containers.Problems(builder => builder.Register(_ => new Pool(new())))).Cause);
    }

    [Fact]
    public void A_hook_on_a_guard_is_a_problem_unless_that_is_registered_as_a_singleton()
    {
        using var container = Containers.Build(builder =>
        {
            builder.RegisterType<Guarded>();
            builder.RegisterType<ListGuard>().SingleInstance();
        });

        Assert.Contains("it has no registration", Containers.ProblemOf<Guarded>().Cause);
    }

    [Fact]
    public void A_hook_on_an_open_generic_is_a_problem() =>
        Assert.Contains("open generic", Assert.Single(Containers.Problems(builder => builder.RegisterGeneric(typeof(Generic<>)).SingleInstance())).Cause);

    [Fact]
    public void A_hook_in_a_child_scope_is_a_problem()
    {
        using var container = Containers.Build(_ => { });

        Assert.All<Action<ContainerBuilder>>(
            [builder => builder.RegisterType<Pool>().SingleInstance(), builder => builder.RegisterModule<ChildModule>()],
            register => Assert.Contains("child scope", Assert.Throws<InterceptionException>(() => container.BeginLifetimeScope(register)).Message));
    }

    [Fact]
    public void A_decorators_own_hook_is_a_problem() =>
        Assert.Contains("it is a decorator", Assert.Single(Containers.Problems(builder => builder.RegisterDecorator<Wrapper, IPool>())).Cause);

    [Fact]
    public async Task A_decorated_singleton_starts_once()
    {
        using var container = Containers.Build(builder =>
        {
            builder.RegisterType<Pool>().As<IStartedPool>().SingleInstance();
            builder.RegisterDecorator<Wrapper, IStartedPool>();
        });

        await container.StartAsync();

        Assert.Equal(["init Pool", "boot Pool"], container.Notes());
    }

    [Fact]
    public async Task A_singleton_factorys_object_starts_and_other_factories_are_not_run()
    {
        using var container = Containers.Build(builder =>
        {
            builder.Register<IPool>(context => new Pool(context.Resolve<Journal>())).SingleInstance();
            builder.Register<IUnrelated>(_ => throw new NotSupportedException()).SingleInstance();
        });

        await container.StartAsync();

        Assert.Equal(["init Pool", "boot Pool"], container.Notes());
    }

    [Fact]
    public void A_hook_that_only_a_factorys_object_shows_is_reported_when_it_is_made()
    {
        using var container = Containers.Build(builder =>
        {
            builder.Register<IPool>(_ => new Pool(new())).InstancePerLifetimeScope();
            builder.Register<IFormatProvider>(_ => new Formatter(new())).SingleInstance();
        });

        Assert.Contains("it is scoped", Assert.ThrowsAny<Exception>(container.Resolve<IPool>).GetBaseException().Message);
        Assert.Contains("Declare the factory as making Formatter", Assert.ThrowsAny<Exception>(container.Resolve<IFormatProvider>).GetBaseException().Message);
    }

    [Fact]
    public void A_factory_may_hand_on_a_singleton_that_has_hooks()
    {
        using var container = Containers.Build(builder =>
        {
            builder.RegisterType<Pool>().SingleInstance();
            builder.Register<IPool>(context => context.Resolve<Pool>());
        });

        Assert.Same(container.Resolve<Pool>(), container.Resolve<IPool>());
    }
}
