using System.Collections.Concurrent;
using System.Text;
using Microsoft.Extensions.Caching.Distributed;

namespace Interception.Caching;

/// <summary>
/// The tags' versions in the distributed cache. A version is used only once it has been written there, and an eviction
/// removes whatever is there, so nodes need no lock. A version that expires or is dropped costs misses, and never gives
/// a stale entry.
/// </summary>
internal sealed class SharedVersions(IDistributedCache cache, DistributedLink link, TimeProvider clock, CacheLog log)
{
    private const int LifetimesOfEntry = 10;

    private static readonly TimeSpan ShortestLifetime = TimeSpan.FromHours(1);

    // Evictions that the distributed cache has not confirmed. The value tells one eviction of a tag from the next.
    private readonly ConcurrentDictionary<string, object> _pendingEvictions = [];
    private int _isRetrying;

    public static string NewVersion() => Guid.NewGuid().ToString("N");

    /// <summary>
    /// Reads the tag's version, or creates one. If the distributed cache is down, it gives a version that only this
    /// node has.
    /// </summary>
    public async Task<string> FetchAsync(string tag, TimeSpan entryLifetime)
    {
        var version = "";
        var isFetched = await TrySendEvictionAsync(tag).ConfigureAwait(false)
            && await link.TryAsync(ReadAsync).ConfigureAwait(false);
        return isFetched ? version : NewVersion();

        async Task ReadAsync() => version = await ReadOrCreateAsync(tag, entryLifetime).ConfigureAwait(false);
    }

    public void QueueEviction(string tag) => _pendingEvictions[tag] = new();

    /// <summary>Sends the pending evictions of these tags. Those that fail are sent again until they arrive.</summary>
    public async Task SendEvictionsAsync(string[] tags)
    {
        var outcomes = await Task.WhenAll(tags.Select(TrySendEvictionAsync)).ConfigureAwait(false);
        if (outcomes.Contains(false) && Interlocked.Exchange(ref _isRetrying, 1) == 0)
        {
            log.EvictionsOwed();
            using (ExecutionContext.SuppressFlow())
            {
                _ = RetryAsync();
            }
        }
    }

    private async Task RetryAsync()
    {
        do
        {
            await Task.Delay(DistributedLink.PauseAfterFailure, clock).ConfigureAwait(false);
            foreach (var tag in _pendingEvictions.Keys)
            {
                if (!await TrySendEvictionAsync(tag).ConfigureAwait(false))
                {
                    break;
                }
            }

            // Cleared before the last look, so that an eviction which fails just now is seen here or starts its own
            // retries.
            Interlocked.Exchange(ref _isRetrying, 0);
        }
        while (!_pendingEvictions.IsEmpty && !link.IsClosed && Interlocked.Exchange(ref _isRetrying, 1) == 0);
    }

    private async Task<bool> TrySendEvictionAsync(string tag)
    {
        if (!_pendingEvictions.TryGetValue(tag, out var eviction))
        {
            return true;
        }

        if (!await link.TryAsync(() => cache.RemoveAsync(Format.TagKey(tag))).ConfigureAwait(false))
        {
            return false;
        }

        _pendingEvictions.TryRemove(new(tag, eviction));
        return true;
    }

    private async Task<string> ReadOrCreateAsync(string tag, TimeSpan entryLifetime)
    {
        var key = Format.TagKey(tag);
        if (await cache.GetAsync(key).ConfigureAwait(false) is [_, ..] stored)
        {
            return Encoding.ASCII.GetString(stored);
        }

        var version = NewVersion();
        var lifetime = TimeSpan.FromTicks(Math.Max(ShortestLifetime.Ticks, entryLifetime.Ticks * LifetimesOfEntry));
        var options = new DistributedCacheEntryOptions { AbsoluteExpirationRelativeToNow = lifetime };
        await cache.SetAsync(key, Encoding.ASCII.GetBytes(version), options).ConfigureAwait(false);
        return version;
    }
}
