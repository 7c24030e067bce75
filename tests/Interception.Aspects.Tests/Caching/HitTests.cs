using Interception.Caching;
using Microsoft.Extensions.Caching.Hybrid;

namespace Interception.Aspects.Tests.Caching;

public abstract class HitTests(ContainerKind kind) : WithCache(kind)
{
    [Fact]
    public async Task Second_call_is_answered_from_the_cache_for_each_shape_of_method()
    {
        await using var app = Host<Shapes>();
        var shapes = app.Get<Shapes>();

        for (var round = 0; round < 2; round++)
        {
            Assert.Equal((1, 2, 3, 4), (shapes.Plain(), await shapes.TaskAsync(), await shapes.ValueTaskAsync(), shapes.Property));
        }
    }

    [Fact]
    public async Task Null_is_cached()
    {
        await using var app = Host<Shapes>();

        Assert.Null(app.Get<Shapes>().Nothing(null));
        Assert.Null(app.Get<Shapes>().Nothing("ran"));
    }

    [Fact]
    public async Task Entry_ends_after_its_seconds_on_the_containers_clock()
    {
        await using var app = Host<Prices>();
        var prices = app.Get<Prices>();
        await prices.GetAsync(1, 10);

        Clock.Advance(TimeSpan.FromSeconds(59));
        Assert.Equal(10, await prices.GetAsync(1, 20));
        Clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(30, await prices.GetAsync(1, 30));
    }

    [Fact]
    public async Task Scopes_share_entries_and_containers_do_not()
    {
        await using var app = Host(services => services.AddScoped<Prices>());
        await using var other = Host<Prices>();
        using var first = app.Services.CreateScope();
        using var second = app.Services.CreateScope();

        Assert.Equal(10, await first.ServiceProvider.GetRequiredService<Prices>().GetAsync(1, 10));
        Assert.Equal(10, await second.ServiceProvider.GetRequiredService<Prices>().GetAsync(1, 20));
        Assert.Equal(30, await other.Get<Prices>().GetAsync(1, 30));
    }

    [Fact]
    public async Task Guard_runs_on_a_hit()
    {
        var door = new Door();
        await using var app = Host<Shapes>(more: services => services.AddSingleton(door));
        Assert.Equal(1, app.Get<Shapes>().Guarded());
        Assert.Equal(1, app.Get<Shapes>().Guarded());

        door.IsOpen = false;

        Assert.Throws<GuardRefusedException>(() => app.Get<Shapes>().Guarded());
    }

    [Fact]
    public async Task Error_is_not_cached()
    {
        await using var app = Host<Prices>();
        var error = new IOException();

        Assert.Same(error, await Assert.ThrowsAsync<IOException>(() => app.Get<Prices>().RunAsync(1, () => throw error)));
        Assert.Equal(10, await app.Get<Prices>().RunAsync(1, () => Task.FromResult(10)));
    }

    [Fact]
    public async Task Call_that_is_cancelled_already_is_left_to_the_method()
    {
        await using var app = Host<Prices>();
        await app.Get<Prices>().RunAsync(1, () => Task.FromResult(10));

        Assert.Equal(20, await app.Get<Prices>().RunAsync(1, () => Task.FromResult(20), new CancellationToken(true)));
        Assert.Equal(10, await app.Get<Prices>().RunAsync(1, () => Task.FromResult(30)));
    }

    [Fact]
    public async Task Synchronous_method_runs_on_its_callers_thread_after_a_distributed_miss()
    {
        await using var app = Host<Prices>(new FakeDistributedCache());

        for (var id = 0; id < 20; id++)
        {
            Assert.Equal(Environment.CurrentManagedThreadId, app.Get<Prices>().Run(id, () => Environment.CurrentManagedThreadId));
        }
    }

    [Fact]
    public async Task Wildcard_of_HybridCache_drops_all_entries()
    {
        await using var app = Host<Prices>();
        await app.Get<Prices>().UntaggedAsync(1, 10);

        await app.Get<HybridCache>().RemoveByTagAsync("*");

        Assert.Equal(20, await app.Get<Prices>().UntaggedAsync(1, 20));
    }

    [Fact]
    public async Task Object_without_a_container_is_cached_by_the_HybridCache_that_it_is_given()
    {
        await using var app = Host(_ => { });
        var prices = Proxy.Create<Prices>(app.Get<HybridCache>());

        Assert.Equal((10, 10), (await prices.GetAsync(1, 10), await prices.GetAsync(1, 20)));
    }

    public sealed class Door : IGuard
    {
        public bool IsOpen { get; set; } = true;

        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(IsOpen);
    }

    public class Shapes
    {
        private int _runs;

        public int Property { [Cache] get => ++_runs; }

        [Cache]
        public int Plain() => ++_runs;

        [Cache]
        public async Task<int> TaskAsync()
        {
            await Task.Yield();
            return ++_runs;
        }

        [Cache]
        public ValueTask<int> ValueTaskAsync() => new(++_runs);

        [Cache]
        public string? Nothing([NotInKey] string? ifRun) => ifRun;

        [Cache, UseGuard<Door>]
        public int Guarded() => ++_runs;
    }

    public sealed class OnAutofac() : HitTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : HitTests(ContainerKind.Microsoft);
}
