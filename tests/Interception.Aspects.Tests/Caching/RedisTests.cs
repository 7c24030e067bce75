using Microsoft.Extensions.Caching.Hybrid;

namespace Interception.Aspects.Tests.Caching;

public abstract class RedisTests(ContainerKind kind) : WithCache(kind)
{
    // Other test runs may be using the same server.
    private readonly string _instance = $"{Guid.NewGuid():N}:";

    [RedisFact]
    public async Task Entry_of_one_host_is_a_hit_on_another_OnRedis()
    {
        await using var first = Node();
        await using var second = Node();

        await first.Get<Prices>().GetAsync(1, 10);
        await first.Get<Prices>().UntaggedAsync(1, 10);

        Assert.Equal((10, 10), (await second.Get<Prices>().GetAsync(1, 20), await second.Get<Prices>().UntaggedAsync(1, 20)));
        Assert.Empty(first.Logs.Concat(second.Logs));
    }

    [RedisFact]
    public Task Other_host_is_stale_for_five_seconds_at_most_OnRedis() => AssertStaleForAsync(TimeSpan.FromSeconds(5), setting: null);

    [RedisFact]
    public Task LocalCacheExpiration_sets_how_long_another_host_is_stale_OnRedis() => AssertStaleForAsync(TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));

    [RedisFact]
    public async Task Host_that_starts_after_an_eviction_is_never_stale_OnRedis()
    {
        await using var first = Node();
        await first.Get<Prices>().GetAsync(1, 10);
        await first.Get<Prices>().ChangeAsync(1);

        await using var second = Node();

        Assert.Equal(20, await second.Get<Prices>().GetAsync(1, 20));
    }

    [RedisFact]
    public async Task Eviction_during_the_fill_of_another_host_is_not_lost_OnRedis()
    {
        await using var reader = Node();
        await using var writer = Node();
        var gate = new Gate();
        var filler = reader.Get<Prices>().RunAsync(1, () => gate.ThenAsync(10));
        await gate.Reached;

        await writer.Get<Prices>().ChangeAsync(1);
        gate.Open();
        await filler;

        Assert.Equal(20, await writer.Get<Prices>().RunAsync(1, () => Task.FromResult(20)));
        Clock.Advance(TimeSpan.FromSeconds(5));
        Assert.Equal(20, await reader.Get<Prices>().RunAsync(1, () => Task.FromResult(30)));
    }

    private async Task AssertStaleForAsync(TimeSpan bound, TimeSpan? setting)
    {
        await using var reader = Node(setting);
        await using var writer = Node(setting);
        await reader.Get<Prices>().GetAsync(1, 10);

        await writer.Get<Prices>().ChangeAsync(1);

        Assert.Equal(20, await writer.Get<Prices>().GetAsync(1, 20));
        Clock.Advance(bound - TimeSpan.FromMilliseconds(1));
        Assert.Equal(10, await reader.Get<Prices>().GetAsync(1, 30));
        Clock.Advance(TimeSpan.FromMilliseconds(1));
        Assert.Equal(20, await reader.Get<Prices>().GetAsync(1, 40));
    }

    private TestApp Node(TimeSpan? localExpiration = null) => Host<Prices>(more: services => services
        .AddStackExchangeRedisCache(redis => (redis.Configuration, redis.InstanceName) = (RedisFactAttribute.Server, _instance))
        .Configure<HybridCacheOptions>(options => options.DefaultEntryOptions = new() { LocalCacheExpiration = localExpiration }));

    public sealed class OnAutofac() : RedisTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : RedisTests(ContainerKind.Microsoft);
}
