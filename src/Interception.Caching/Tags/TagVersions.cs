using Microsoft.Extensions.Caching.Memory;

namespace Interception.Caching;

/// <summary>
/// Gives each tag a random version, which an eviction throws away. An entry holds the versions that its tags had before
/// its method began, and counts only while they are current. So an eviction during a fill is not lost, and no two
/// clocks have to agree.
/// </summary>
/// <remarks>
/// HybridCache's own tags would not do: a node reads each from the distributed cache once, and never sees a later
/// eviction.
/// </remarks>
/// <param name="shared">The versions in the distributed cache. Null if there is none.</param>
/// <param name="memory">
/// Holds the versions, within its size limit. One that it drops costs misses, and gives no stale entry.
/// </param>
/// <param name="clock">The container's clock.</param>
/// <param name="refresh">How long a version that was read from the distributed cache is trusted.</param>
internal sealed class TagVersions(SharedVersions? shared, IMemoryCache memory, TimeProvider clock, TimeSpan refresh)
{
    // What a version counts against the memory's size limit, besides the text of its tag.
    private const int VersionBytes = 128;

    // Lets a version outlive an entry that is stored only after a slow fill.
    private static readonly TimeSpan FillAllowance = TimeSpan.FromMinutes(10);

    // The container's clock decides when a version is too old. The memory, which has its own clock, only clears it
    // away.
    private static readonly TimeSpan ClearingDelay = TimeSpan.FromMinutes(1);

    private readonly Lock _gate = new();
    private readonly long _start = clock.GetTimestamp();

    /// <summary>The stamp of a call: the current versions of all its tags, as one text.</summary>
    /// <param name="tags">The call's tags.</param>
    /// <param name="lifetime">The lifetime of the entry that will hold the stamp.</param>
    public async ValueTask<string> StampAsync(Tag[] tags, TimeSpan lifetime) => tags switch
    {
        [] => "",
        [var only] => await VersionOf(only.Text, lifetime).ConfigureAwait(false),
        _ => string.Concat(await Task.WhenAll(tags.Select(tag => VersionOf(tag.Text, lifetime))).ConfigureAwait(false)),
    };

    /// <summary>Takes effect on this node at once, and never throws.</summary>
    public async ValueTask EvictAsync(string[] tags)
    {
        // In this order, so that a call which finds no version here does not fetch the old one.
        foreach (var tag in tags)
        {
            shared?.QueueEviction(tag);
            Forget(tag);
        }

        if (shared is not null)
        {
            await shared.SendEvictionsAsync(tags).ConfigureAwait(false);
        }
    }

    private Task<string> VersionOf(string tag, TimeSpan lifetime)
    {
        try
        {
            return Find(tag, lifetime).Version.Value;
        }
        catch (ObjectDisposedException)
        {
            // The memory has ended with its container.
            return Task.FromResult(SharedVersions.NewVersion());
        }
    }

    private void Forget(string tag)
    {
        try
        {
            lock (_gate)
            {
                memory.Remove((this, tag));
            }
        }
        catch (ObjectDisposedException)
        {
            // The memory has ended with its container, and its versions with it.
        }
    }

    private KnownVersion Find(string tag, TimeSpan lifetime)
    {
        object key = (this, tag);
        var now = clock.GetElapsedTime(_start);
        var neededUntil = shared is null ? now + lifetime + FillAllowance : now;
        if (memory.Get(key) is KnownVersion usable && neededUntil < usable.Until)
        {
            return usable;
        }

        lock (_gate)
        {
            var seen = memory.Get<KnownVersion>(key);
            if (neededUntil < seen?.Until)
            {
                return seen!;
            }

            // A version is put in memory before its fetch from the distributed cache begins. So an eviction either
            // removes it, or comes before the fetch.
            var fresh = shared is null
                ? new KnownVersion(seen?.Version ?? NewLocalVersion(), neededUntil + FillAllowance)
                : new KnownVersion(FetchLater(shared, tag, lifetime), now + refresh);
            var keptFor = fresh.Until - now + ClearingDelay;
            var options = new MemoryCacheEntryOptions { AbsoluteExpirationRelativeToNow = keptFor };
            return memory.Set(key, fresh, options.SetSize(VersionBytes + tag.Length));
        }

        static Lazy<Task<string>> NewLocalVersion() => new(Task.FromResult(SharedVersions.NewVersion()));

        static Lazy<Task<string>> FetchLater(SharedVersions shared, string tag, TimeSpan lifetime) =>
            new(() => shared.FetchAsync(tag, lifetime));
    }

    private sealed record KnownVersion(Lazy<Task<string>> Version, TimeSpan Until);
}
