using System.Collections.Concurrent;
using System.Text;
using Microsoft.Extensions.Caching.Distributed;

namespace Interception.Caching;

/// <summary>
/// The tags' versions in the distributed cache. A version is used only once it has been written there, and an eviction removes
/// whatever is there, so nodes need no lock. A version that expires or is dropped costs misses, and never gives a stale entry.
/// </summary>
internal sealed class SharedVersions(IDistributedCache cache, DistributedLink link, TimeProvider clock, CacheLog log)
{
    private const int LifetimesOfEntry = 10;

    private static readonly TimeSpan ShortestLifetime = TimeSpan.FromHours(1);

    // Evictions that the distributed cache has not confirmed. The value tells one eviction of a tag from the next.
    private readonly ConcurrentDictionary<string, object> _owed = [];
    private int _isRetrying;

    public static string NewVersion() => Guid.NewGuid().ToString("N");

    /// <summary>If the distributed cache is down, it gives a version that only this node has.</summary>
    public async Task<string> FetchAsync(string tag, TimeSpan entryLifetime)
    {
        var version = "";
        var isFetched = await TrySettleAsync(tag).ConfigureAwait(false)
            && await link.TryAsync(async () => version = await ReadOrCreateAsync(tag, entryLifetime).ConfigureAwait(false)).ConfigureAwait(false);
        return isFetched ? version : NewVersion();
    }

    public void Owe(string tag) => _owed[tag] = new();

    /// <summary>Sends the evictions that are owed for these tags. Those that fail are sent again until they arrive.</summary>
    public async Task SettleAsync(string[] tags)
    {
        var outcomes = await Task.WhenAll(tags.Select(TrySettleAsync)).ConfigureAwait(false);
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
            await Task.Delay(DistributedLink.Rest, clock).ConfigureAwait(false);
            foreach (var tag in _owed.Keys)
            {
                if (!await TrySettleAsync(tag).ConfigureAwait(false))
                {
                    break;
                }
            }

            // Cleared before the last look, so that an eviction which fails just now is seen here or starts its own retries.
            Interlocked.Exchange(ref _isRetrying, 0);
        }
        while (!_owed.IsEmpty && !link.IsClosed && Interlocked.Exchange(ref _isRetrying, 1) == 0);
    }

    private async Task<bool> TrySettleAsync(string tag)
    {
        if (!_owed.TryGetValue(tag, out var eviction))
        {
            return true;
        }

        if (!await link.TryAsync(() => cache.RemoveAsync(Format.TagKey(tag))).ConfigureAwait(false))
        {
            return false;
        }

        _owed.TryRemove(new(tag, eviction));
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
        await cache.SetAsync(key, Encoding.ASCII.GetBytes(version), new() { AbsoluteExpirationRelativeToNow = lifetime }).ConfigureAwait(false);
        return version;
    }
}
