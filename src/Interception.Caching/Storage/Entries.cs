using Microsoft.Extensions.Caching.Hybrid;

namespace Interception.Caching;

/// <summary>
/// Keeps bytes in HybridCache. It is never given a method to run: it would run that without the caller's context and
/// past the end of the caller's scope, and would lose an eviction that came meanwhile.
/// </summary>
internal sealed class Entries(HybridCache cache, HybridCacheOptions options, DistributedLink? link)
{
    // HybridCache counts its own header against the limit when it reads, though not when it writes.
    private const int HeaderBytes = 128;

    private readonly HybridCacheEntryFlags _usual = options.DefaultEntryOptions?.Flags ?? HybridCacheEntryFlags.None;

    public long MaxBytes { get; } = options.MaximumPayloadBytes - HeaderBytes;

    /// <summary>Whether the cache is Microsoft's own, which takes both of its levels from the container.</summary>
    public static bool IsMicrosofts(HybridCache cache) =>
        cache.GetType().Assembly == typeof(HybridCacheOptions).Assembly;

    /// <summary>
    /// Whether an entry that was just written went to a distributed level that the container does not show.
    /// </summary>
    public async ValueTask<bool> IsInHiddenLevelAsync(string key) =>
        link is null
        && !IsMicrosofts(cache)
        && await ReadAsync(key, null, HybridCacheEntryFlags.DisableLocalCache).ConfigureAwait(false) is not null;

    public ValueTask<byte[]?> ReadMemoryAsync(string key) =>
        ReadAsync(key, null, HybridCacheEntryFlags.DisableDistributedCache);

    /// <summary>Reads an entry from the distributed cache, and copies it to memory.</summary>
    public async ValueTask<byte[]?> ReadDistributedAsync(string key, TimeSpan lifetime)
    {
        byte[]? found = null;
        await RunAsync(FetchAsync).ConfigureAwait(false);
        return found;

        async Task FetchAsync() =>
            found = await ReadAsync(key, lifetime, HybridCacheEntryFlags.DisableLocalCacheRead).ConfigureAwait(false);
    }

    public async ValueTask WriteAsync(string key, byte[] entry, TimeSpan lifetime, bool staysInMemory)
    {
        var memoryOnly = Options(lifetime, HybridCacheEntryFlags.DisableDistributedCache);
        await cache.SetAsync(key, entry, memoryOnly).ConfigureAwait(false);
        if (!staysInMemory)
        {
            var distributedOnly = Options(lifetime, HybridCacheEntryFlags.DisableLocalCache);
            await RunAsync(() => cache.SetAsync(key, entry, distributedOnly).AsTask()).ConfigureAwait(false);
        }
    }

    // The operation runs even with no link: another implementation of HybridCache may have a distributed level that the
    // container does not show.
    private Task RunAsync(Func<Task> operation) => link?.TryAsync(operation) ?? operation();

    private ValueTask<byte[]?> ReadAsync(string key, TimeSpan? lifetime, HybridCacheEntryFlags flags)
    {
        var readOnly = Options(lifetime, flags | HybridCacheEntryFlags.DisableUnderlyingData);
        return cache.GetOrCreateAsync<byte[]?>(key, static _ => default, readOnly);
    }

    private HybridCacheEntryOptions Options(TimeSpan? lifetime, HybridCacheEntryFlags flags) =>
        new() { Expiration = lifetime, LocalCacheExpiration = lifetime, Flags = _usual | flags };
}
