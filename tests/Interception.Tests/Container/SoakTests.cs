using Autofac.Core;

namespace Interception.Tests;

[Collection(nameof(Alone))]
public class SoakTests
{
    [Fact]
    public void A_million_scopes_with_calls_leave_memory_flat()
    {
        using var container = Build();

        // A leak of the smallest object there is would add 24 MB.
        Assert.InRange(Growth(1_000_000, () => Use(container)), long.MinValue, 2_000_000);
    }

    [Fact]
    public void Scopes_with_registrations_of_their_own_leave_memory_flat()
    {
        using var container = Build();

        var growth = Growth(5_000, () =>
        {
            using var scope = container.BeginLifetimeScope(builder => builder.RegisterType<Service>());
            Assert.Equal(2, scope.Resolve<Service>().Next(1));
        });

        Assert.InRange(growth, long.MinValue, 500_000);
    }

    [Fact]
    public void Five_hundred_containers_share_one_proxy_type_and_leave_memory_flat()
    {
        var types = new HashSet<Type>();

        var growth = Growth(500, () =>
        {
            using var container = Build();
            types.Add(Use(container));
        });

        Assert.Equal(Mode.IsWoven, Assert.Single(types) == typeof(Service));
        Assert.InRange(growth, long.MinValue, 500_000);
    }

    private static IContainer Build() => Containers.Build(builder => builder.RegisterType<Service>().InstancePerLifetimeScope());

    private static Type Use(IContainer container)
    {
        using var scope = container.BeginLifetimeScope();
        var service = scope.Resolve<Service>();
        Assert.Equal(2, service.Next(1));
        return service.GetType();
    }

    // A leak shows in every round. The test runner's own allocations come and go.
    private static long Growth(int times, Action action)
    {
        const int Rounds = 4;

        // Autofac holds its caches weakly, and a leak into them counts too.
        var caches = ReflectionCacheSet.Shared;
        var least = long.MaxValue;
        for (var round = 0; round < Rounds; round++)
        {
            var before = HeapSize();
            for (var i = 0; i < times / Rounds; i++)
            {
                action();
            }

            least = Math.Min(least, HeapSize() - before);
        }

        GC.KeepAlive(caches);
        return least * Rounds;
    }

    // A container's weak tables take several rounds of finalizers to go, and GetTotalMemory stops once it is within 5%.
    private static long HeapSize()
    {
        for (var i = 0; i < 4; i++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        return GC.GetTotalMemory(forceFullCollection: true);
    }

    [CatchError]
    [InterceptWith<Adding>]
    public class Service
    {
        public virtual int Next(int value) => value;
    }

    private sealed class Adding : IMethodInterceptor
    {
        public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            call.Arguments.Set(0, call.Arguments.Get<int>(0) + 1);
            return call.ProceedAsync();
        }
    }
}
