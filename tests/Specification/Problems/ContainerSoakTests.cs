using System.Runtime.CompilerServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Interception.Tests;

[Collection(nameof(Alone))]
public class ContainerSoakTests
{
    private const int Count = 200;

    [Fact]
    public async Task Containers_that_are_built_used_and_disposed_are_collected()
    {
        var singletons = Enumerable.Range(0, Count).Select(_ => UseContainer()).ToList();

        // A container's weak tables take several rounds of finalizers to go. Microsoft's is also held by work that it has queued on the pool.
        for (var round = 0; round < 200 && singletons.Exists(singleton => singleton.IsAlive); round++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
            await Task.Delay(round * 2);
        }

        Assert.Equal(0, singletons.Count(singleton => singleton.IsAlive));
    }

    // Gives one of the container's registered instances, which lives as long as any part of the container does.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference UseContainer()
    {
        var journal = new Journal();
        using var container = TestContainer.Create(Services(journal), options => options.ForClassesAssignableTo<Ruled>().Append(new RemembersAttribute()));
        using var scope = container.BeginLifetimeScope();

        Assert.Equal(1, scope.Resolve<Service>().Run());
        Assert.Equal(2, scope.Resolve<Ruled>().Run());
        Assert.Equal(3, ActivatorUtilities.CreateInstance<Job>(scope.Resolve<IServiceProvider>()).Run());
        Assert.NotEmpty(scope.Resolve<IDiscoveryService>().Providers);
        return new(journal);
    }

    private static TestServices Services(Journal journal)
    {
        var services = new TestServices();
        services.RegisterInstance(journal);
        services.RegisterInstance(new LogRecorder()).As<ILoggerFactory>();
        services.RegisterType<Service>().InstancePerLifetimeScope();
        services.Register(_ => new Ruled());
        return services;
    }

    [CatchError, Log, Trace, Noted, UseGuard<Allows>]
    public class Service
    {
        public virtual int Run() => 1;
    }

    public class Ruled
    {
        public virtual int Run() => 2;
    }

    [UseGuard<Allows>]
    public class Job
    {
        public virtual int Run() => 3;
    }

    private sealed class Allows : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(true);
    }

    // A marker may keep what it has taken from the container, and so lead back to it.
    private sealed class RemembersAttribute : AspectAttribute
    {
        public IServiceProvider? Services { get; private set; }

        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            Services ??= call.Services;
            return call.ProceedAsync();
        }
    }
}
