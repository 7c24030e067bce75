using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>A tracked entity that has hooks for what the save is about to do to it.</summary>
/// <param name="entry">EF's record of it.</param>
/// <param name="happened">What the save does to it.</param>
/// <param name="hooks">What is to run.</param>
/// <param name="owned">The changed entities that it owns, each with the path to it.</param>
internal sealed class PendingEntity(
    IUpdateEntry entry, EntityEvent happened, EventHooks hooks, IReadOnlyList<(string Path, IUpdateEntry Entry)> owned)
{
    public IUpdateEntry Entry => entry;

    public object Entity => field ??= entry.ToEntityEntry().Entity;

    public EntityEvent Event => happened;

    public EventHooks Hooks => hooks;

    public IReadOnlyList<(string Path, IUpdateEntry Entry)> Owned => owned;

    /// <summary>Whether the event still stands, after the hooks that have run since it was read.</summary>
    public bool IsCurrent => EventOf(entry, owned.Count > 0) == happened;

    public static EntityEvent? EventOf(IUpdateEntry entry, bool ownsChanges) => entry.EntityState switch
    {
        EntityState.Added => EntityEvent.Insert,
        EntityState.Modified => EntityEvent.Update,
        EntityState.Unchanged => ownsChanges ? EntityEvent.Update : EntityEvent.Unchanged,
        EntityState.Deleted => EntityEvent.Delete,
        _ => null,
    };
}
