using Microsoft.Extensions.Caching.Distributed;
using Microsoft.Extensions.Caching.Memory;
using Microsoft.Extensions.Options;
using ZiggyCreatures.Caching.Fusion;
using ZiggyCreatures.Caching.Fusion.Serialization.SystemTextJson;

namespace Interception.Aspects.Tests.Caching;

public abstract class FusionCacheTests(ContainerKind kind) : WithCache(kind)
{
    // A subclass, since the plain class counts as no distributed cache.
    private readonly Shared _shared = new();

    [Fact]
    public async Task Distributed_level_that_the_container_does_not_show_is_told_once()
    {
        await using var app = Node(hasLevel: true, showsIt: false);
        await app.Get<Prices>().UntaggedAsync(1, 10);
        Assert.Empty(Warnings(app));

        await app.Get<Prices>().GetAsync(1, 10);
        await app.Get<Prices>().GetAsync(2, 10);

        Assert.Contains("Register it as the IDistributedCache too", Assert.Single(Warnings(app)), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Evictions_reach_other_nodes_once_the_container_shows_it()
    {
        await using var writer = Node(hasLevel: true, showsIt: true);
        await using var reader = Node(hasLevel: true, showsIt: true);
        await writer.Get<Prices>().GetAsync(1, 10);
        Assert.Equal(10, await reader.Get<Prices>().GetAsync(1, 20));

        await writer.Get<Prices>().ChangeAsync(1);
        Clock.Advance(TimeSpan.FromSeconds(5));

        Assert.Equal(30, await reader.Get<Prices>().GetAsync(1, 30));
        Assert.Empty(Warnings(reader).Concat(Warnings(writer)));
    }

    [Fact]
    public async Task Cache_in_memory_alone_works_without_a_warning()
    {
        await using var app = Node(hasLevel: false, showsIt: false);
        var prices = app.Get<Prices>();

        Assert.Equal((10, 10), (await prices.GetAsync(1, 10), await prices.GetAsync(1, 20)));
        await prices.ChangeAsync(1);
        Assert.Equal(30, await prices.GetAsync(1, 30));
        Assert.Empty(Warnings(app));
    }

    private TestApp Node(bool hasLevel, bool showsIt) => Build(services =>
    {
        var fusion = services.AddSingleton<TimeProvider>(Clock).AddSingleton<Prices>().AddFusionCache().WithoutLogger().AsHybridCache();
        if (hasLevel)
        {
            fusion.WithDistributedCache(_shared, new FusionCacheSystemTextJsonSerializer());
        }

        if (showsIt)
        {
            services.AddSingleton<IDistributedCache>(_shared);
        }
    });

    private sealed class Shared() : MemoryDistributedCache(Options.Create(new MemoryDistributedCacheOptions()));

    public sealed class OnAutofac() : FusionCacheTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : FusionCacheTests(ContainerKind.Microsoft);
}
