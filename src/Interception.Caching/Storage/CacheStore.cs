using System.Runtime.CompilerServices;
using Microsoft.Extensions.Caching.Distributed;
using Microsoft.Extensions.Caching.Hybrid;
using Microsoft.Extensions.Caching.Memory;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Interception.Caching;

/// <summary>
/// All that the markers of one container share. It lives as long as the container's HybridCache, and so needs no
/// registration.
/// </summary>
internal sealed class CacheStore
{
    private static readonly ConditionalWeakTable<HybridCache, CacheStore> Stores = [];
    private static readonly TimeSpan DefaultTagRefresh = TimeSpan.FromSeconds(5);

    private CacheStore(HybridCache cache, IServiceProvider services)
    {
        var options = services.GetService<IOptions<HybridCacheOptions>>()?.Value ?? new();
        Clock = services.GetService<TimeProvider>() ?? TimeProvider.System;
        Log = new(services.GetService<ILoggerFactory>());
        Serializers = new(services);

        // Only Microsoft's HybridCache is known to keep its entries in the container's memory cache, and to count their
        // size in bytes.
        var containersMemory = Entries.IsMicrosofts(cache) ? services.GetService<IMemoryCache>() : null;
        var memory = containersMemory ?? new MemoryCache(new MemoryCacheOptions());
        if (FindDistributed(services, options) is not { } distributed)
        {
            Entries = new(cache, options, null);
            Tags = new(null, memory, Clock, TimeSpan.Zero);
            return;
        }

        var link = new DistributedLink(Clock, Log);
        Entries = new(cache, options, link);
        var refresh = options.DefaultEntryOptions?.LocalCacheExpiration ?? DefaultTagRefresh;
        Tags = new(new SharedVersions(distributed, link, Clock, Log), memory, Clock, refresh);
    }

    public TimeProvider Clock { get; }

    public CacheLog Log { get; }

    public Serializers Serializers { get; }

    public Entries Entries { get; }

    public TagVersions Tags { get; }

    public Fills Fills { get; } = new();

    /// <summary>
    /// The container's store. Null if there is no HybridCache: start-up reports that, but the application may have
    /// chosen to start despite problems.
    /// </summary>
    public static CacheStore? Of(IServiceProvider services) => FindCache(services) is { } cache
        ? Stores.GetOrAdd(cache, static (cache, services) => new(cache, services), services)
        : null;

    /// <summary>
    /// Makes the store at start-up, so that it keeps the root's services and not those of a scope that ends.
    /// </summary>
    public static bool CanBeMadeFrom(IServiceProvider root) => Of(root) is not null;

    private static HybridCache? FindCache(IServiceProvider services)
    {
        try
        {
            return services.GetService<HybridCache>();
        }
        catch (Exception)
        {
            // HybridCache's constructor connects to Redis, whose client then asks for the HybridCache. When the
            // connection is so quick that this happens inside the constructor, Autofac keeps the inner object and fails
            // the outer request. Any other error comes again.
            return services.GetService<HybridCache>();
        }
    }

    // Finds the distributed cache by the same rules as HybridCache, so that both use the same one.
    private static IDistributedCache? FindDistributed(IServiceProvider services, HybridCacheOptions options)
    {
        if (options.DefaultEntryOptions?.Flags?.HasFlag(HybridCacheEntryFlags.DisableDistributedCache) == true)
        {
            return null;
        }

        var found = options.DistributedCacheServiceKey is { } key
            ? services.GetRequiredKeyedService<IDistributedCache>(key)
            : services.GetService<IDistributedCache>();
        return found?.GetType() == typeof(MemoryDistributedCache) ? null : found;
    }
}
