namespace Interception.EntityFrameworkCore;

/// <summary>What runs for one event of one entity type, in order.</summary>
internal sealed record EventHooks(TrackerHook[] Pre, TrackerHook[] Post)
{
    public bool PostTakesChange { get; } = Array.Exists(Post, post => post.Method.TakesChange);

    /// <summary>A tracker that has to come from the saving context's own scope, if there is one.</summary>
    public DiscoveredClass? ScopedTracker { get; } = Pre.Concat(Post).FirstOrDefault(NeedsScope)?.Tracker;

    private static bool NeedsScope(TrackerHook hook) => hook.Tracker.Lifetime != Lifetime.Singleton;
}
