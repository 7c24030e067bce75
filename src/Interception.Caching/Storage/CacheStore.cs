using System.Runtime.CompilerServices;
using Microsoft.Extensions.Caching.Distributed;
using Microsoft.Extensions.Caching.Hybrid;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Interception.Caching;

/// <summary>All that the markers of one container share. It lives as long as the container's HybridCache, and so needs no registration.</summary>
internal sealed class CacheStore
{
    private static readonly ConditionalWeakTable<HybridCache, CacheStore> Stores = [];
    private static readonly TimeSpan DefaultTagRefresh = TimeSpan.FromSeconds(5);

    private CacheStore(HybridCache cache, IServiceProvider services)
    {
        var options = services.GetService<IOptions<HybridCacheOptions>>()?.Value ?? new();
        Clock = services.GetService<TimeProvider>() ?? TimeProvider.System;
        Log = new(services.GetService<ILoggerFactory>());
        if (FindDistributed(services, options) is not { } distributed)
        {
            Entries = new(cache, options, null);
            Tags = new(null, Clock, TimeSpan.Zero);
            return;
        }

        var link = new DistributedLink(Clock, Log);
        Entries = new(cache, options, link);
        Tags = new(new(distributed, link, Clock, Log), Clock, options.DefaultEntryOptions?.LocalCacheExpiration ?? DefaultTagRefresh);
    }

    public TimeProvider Clock { get; }

    public CacheLog Log { get; }

    public Entries Entries { get; }

    public TagVersions Tags { get; }

    public Fills Fills { get; } = new();

    /// <summary>Null if there is no HybridCache, which is a problem that the application has chosen to start with.</summary>
    public static CacheStore? Of(IServiceProvider services) =>
        services.GetService<HybridCache>() is { } cache ? Stores.GetOrAdd(cache, static (cache, services) => new(cache, services), services) : null;

    public static bool CanBeMadeFrom(IServiceProvider services)
    {
        try
        {
            return services.GetService<HybridCache>() is not null;
        }
        catch (Exception)
        {
            // HybridCache's constructor connects to Redis, whose client then asks for the HybridCache. When the connection is so quick that
            // this happens inside the constructor, Autofac keeps the inner object and fails the outer request. Any other error comes again.
            return services.GetService<HybridCache>() is not null;
        }
    }

    // The one that HybridCache uses.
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
