using Microsoft.Extensions.Caching.Hybrid;

namespace Interception.Caching;

/// <summary>
/// Keeps bytes in HybridCache. It is never given a method to run: it would run that without the caller's context and past the end
/// of the caller's scope, and would lose an eviction that came meanwhile.
/// </summary>
internal sealed class Entries(HybridCache cache, HybridCacheOptions options, DistributedLink? link)
{
    // HybridCache counts its own header against the limit when it reads, though not when it writes.
    private const int HeaderBytes = 128;

    private readonly HybridCacheEntryFlags _usual = options.DefaultEntryOptions?.Flags ?? HybridCacheEntryFlags.None;

    public long MaxBytes { get; } = options.MaximumPayloadBytes - HeaderBytes;

    /// <summary>Whether the cache is Microsoft's own, which takes both of its levels from the container.</summary>
    public static bool IsMicrosofts(HybridCache cache) => cache.GetType().Assembly == typeof(HybridCacheOptions).Assembly;

    /// <summary>Whether an entry that was just written went to a distributed level that the container does not show.</summary>
    public async ValueTask<bool> IsInHiddenLevelAsync(string key) =>
        link is null && !IsMicrosofts(cache) && await ReadAsync(key, null, HybridCacheEntryFlags.DisableLocalCache).ConfigureAwait(false) is not null;

    public ValueTask<byte[]?> ReadMemoryAsync(string key) => ReadAsync(key, null, HybridCacheEntryFlags.DisableDistributedCache);

    /// <summary>What it finds is copied to memory.</summary>
    public async ValueTask<byte[]?> ReadDistributedAsync(string key, TimeSpan lifetime)
    {
        byte[]? found = null;
        await RunAsync(async () => found = await ReadAsync(key, lifetime, HybridCacheEntryFlags.DisableLocalCacheRead).ConfigureAwait(false))
            .ConfigureAwait(false);
        return found;
    }

    public async ValueTask WriteAsync(string key, byte[] entry, TimeSpan lifetime, bool staysInMemory)
    {
        await cache.SetAsync(key, entry, Options(lifetime, HybridCacheEntryFlags.DisableDistributedCache)).ConfigureAwait(false);
        if (!staysInMemory)
        {
            await RunAsync(() => cache.SetAsync(key, entry, Options(lifetime, HybridCacheEntryFlags.DisableLocalCache)).AsTask()).ConfigureAwait(false);
        }
    }

    // Another implementation of HybridCache may have a distributed level that the container does not show.
    private Task RunAsync(Func<Task> operation) => link?.TryAsync(operation) ?? operation();

    private ValueTask<byte[]?> ReadAsync(string key, TimeSpan? lifetime, HybridCacheEntryFlags flags) =>
        cache.GetOrCreateAsync<byte[]?>(key, static _ => default, Options(lifetime, flags | HybridCacheEntryFlags.DisableUnderlyingData));

    private HybridCacheEntryOptions Options(TimeSpan? lifetime, HybridCacheEntryFlags flags) =>
        new() { Expiration = lifetime, LocalCacheExpiration = lifetime, Flags = _usual | flags };
}
