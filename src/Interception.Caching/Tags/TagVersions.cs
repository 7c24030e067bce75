using System.Collections.Concurrent;

namespace Interception.Caching;

/// <summary>
/// Gives each tag a random version, which an eviction throws away. An entry holds the versions that its tags had before its method
/// began, and counts only while they are current. So an eviction during a fill is not lost, and no two clocks have to agree.
/// </summary>
/// <remarks>HybridCache's own tags would not do: a node reads each from the distributed cache once, and never sees a later eviction.</remarks>
/// <param name="shared">Null if there is no distributed cache.</param>
/// <param name="clock">The container's.</param>
/// <param name="refresh">How long a version that was read from the distributed cache is trusted.</param>
internal sealed class TagVersions(SharedVersions? shared, TimeProvider clock, TimeSpan refresh)
{
    // Lets a version outlive an entry that is stored only after a slow fill.
    private static readonly TimeSpan FillAllowance = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan SweepInterval = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<string, Sighting> _current = [];
    private readonly long _start = clock.GetTimestamp();
    private long _nextSweep;

    /// <summary>The versions of all the tags, as one text.</summary>
    /// <param name="tags">Their texts.</param>
    /// <param name="lifetime">That of the entry which will hold the versions.</param>
    public async ValueTask<string> StampAsync(string[] tags, TimeSpan lifetime)
    {
        var stamp = "";
        foreach (var version in Array.ConvertAll(tags, tag => Find(tag, lifetime).Version.Value))
        {
            stamp += await version.ConfigureAwait(false);
        }

        return stamp;
    }

    /// <summary>Takes effect on this node at once, and never throws.</summary>
    public async ValueTask EvictAsync(string[] tags)
    {
        // In this order, so that a call which finds no version here does not fetch the old one.
        foreach (var tag in tags)
        {
            shared?.Owe(tag);
            _current.TryRemove(tag, out _);
        }

        if (shared is not null)
        {
            await shared.SettleAsync(tags).ConfigureAwait(false);
        }
    }

    private Sighting Find(string tag, TimeSpan lifetime)
    {
        var now = clock.GetElapsedTime(_start);
        var until = (now + (shared is null ? lifetime + FillAllowance : refresh)).Ticks;
        while (true)
        {
            if (_current.TryGetValue(tag, out var seen) && now.Ticks < seen.Until)
            {
                if (shared is null)
                {
                    seen.Until = Math.Max(seen.Until, until);
                }

                return seen;
            }

            // It is in its place before its fetch begins, so an eviction either removes it or comes before the fetch.
            var fresh = NewSighting(tag, lifetime, until);
            if (seen is null ? _current.TryAdd(tag, fresh) : _current.TryUpdate(tag, fresh, seen))
            {
                Sweep(now);
                return fresh;
            }
        }
    }

    private Sighting NewSighting(string tag, TimeSpan lifetime, long until) =>
        new(new(() => shared?.FetchAsync(tag, lifetime) ?? Task.FromResult(SharedVersions.NewVersion()))) { Until = until };

    private void Sweep(TimeSpan now)
    {
        var due = Volatile.Read(ref _nextSweep);
        if (now.Ticks < due || Interlocked.CompareExchange(ref _nextSweep, (now + SweepInterval).Ticks, due) != due)
        {
            return;
        }

        foreach (var old in _current.Where(pair => pair.Value.Until <= now.Ticks))
        {
            _current.TryRemove(old);
        }
    }

    private sealed class Sighting(Lazy<Task<string>> version)
    {
        public Lazy<Task<string>> Version => version;

        public long Until { get; set; }
    }
}
