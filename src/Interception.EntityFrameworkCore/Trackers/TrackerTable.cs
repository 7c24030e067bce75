using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Interception.EntityFrameworkCore;

/// <summary>The hooks of all trackers that a scope can see, by entity type and event.</summary>
internal sealed class TrackerTable
{
    private static readonly ConditionalWeakTable<InterceptedContainer, TrackerTable> Tables = [];

    private readonly TrackerHook[] _hooks;
    private readonly ConcurrentDictionary<(Type, EntityEvent), EventHooks> _byEvent = new();

    // A class that is registered twice is still one tracker, and as with any service the last registration counts.
    private TrackerTable(InterceptedContainer container)
    {
        var trackers = container.Discovery.Providers
            .Where(provider => IsTracker(provider.Type, container))
            .GroupBy(provider => provider.Type, (_, registrations) => registrations.Last());
        _hooks = [.. trackers.SelectMany(HooksOf, (tracker, hook) => new TrackerHook(tracker, hook))];
        HasUnchangedHooks = Array.Exists(_hooks, hook => hook.Method.TakesUnchanged);

        List<HookMethod> HooksOf(DiscoveredClass tracker) =>
            new TrackerReader(container.Planner.MetadataOf(tracker.Type)).Hooks;
    }

    public bool IsEmpty => _hooks.Length == 0;

    /// <summary>Whether a save has to look at the entities that it does not write.</summary>
    public bool HasUnchangedHooks { get; }

    /// <summary>The container's table. A child scope that adds no tracker shares its parent's.</summary>
    public static TrackerTable Of(InterceptedContainer container) => Tables.GetOrAdd(container, static key =>
        key.Parent is { } parent && !AddsTracker(key) ? Of(parent) : new TrackerTable(key));

    public EventHooks For(IEntityType type, EntityEvent happened) =>
        _byEvent.GetOrAdd((type.ClrType, happened), static (key, table) => table.FindHooks(key), this);

    private static bool AddsTracker(InterceptedContainer container) =>
        container.Adapter.Registrations.Any(registration => IsTracker(registration.Class, container));

    private static bool IsTracker(Type type, InterceptedContainer container) =>
        !Framework.Owns(type) && container.Planner.MetadataOf(type).Class.Metadata.Has<ITrackerAttribute>();

    private EventHooks FindHooks((Type Entity, EntityEvent Event) key) => new(
        [.. InOrder<PreAttribute>(key).Select(pre => (pre.Hook, pre.Use.OnFailedSave))],
        [.. InOrder<PostAttribute>(key).Select(post => post.Hook)]);

    private IEnumerable<(TrackerHook Hook, TAttribute Use)> InOrder<TAttribute>((Type Entity, EntityEvent Event) key)
        where TAttribute : class, IHookAttribute =>
        from candidate in _hooks
        let use = candidate.Method.UseFor<TAttribute>(key.Entity, key.Event)
        where use is not null
        orderby use.Order
        select (candidate, use);
}
