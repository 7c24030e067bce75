using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>What hooks have done to a context up to now, and how to take it back, at once or later.</summary>
internal sealed class ContextUndo(
    DbContext context,
    IUpdateAdapter tracker,
    IEnumerable<EntityBaseline> baselines,
    IEnumerable<(EntityEntry Entry, bool WasAdded)> newcomers)
{
    private readonly List<EntityUndo> _changed =
        [.. baselines.Select(baseline => baseline.Compare()).OfType<EntityUndo>()];

    private readonly List<NewEntityUndo> _new =
    [
        .. from newcomer in newcomers
           let entry = tracker.Find(newcomer.Entry)
           where entry is not null
           select new NewEntityUndo(entry, newcomer.WasAdded),
    ];

    /// <summary>The new rows that this takes out of the context.</summary>
    public IEnumerable<IUpdateEntry> AddedEntries =>
        _new.Select(entity => entity.Entry).Where(entry => entry.EntityState == EntityState.Added);

    /// <summary>Finds what is left to take back now.</summary>
    public UndoPlan Plan()
    {
        if (_changed.Count == 0 && _new.Count == 0)
        {
            return new(tracker, [], []);
        }

        var tracked = tracker.AllEntries().ToHashSet();
        var changed = _changed.Where(entity => entity.IsDue(tracked))
            .OrderByDescending(entity => entity.IsJoinEntity)
            .ToList();
        var added = _new.FindAll(entity => entity.IsDue(tracked));
        using var noCascades = new SuspendedCascades(tracker);
        RefreshKeys(added.Select(entity => entity.Entry));
        return new(tracker, changed, added);
    }

    // A failed save discards the keys that the database had generated, but EF keeps looking the entities up by those
    // keys until it detects changes.
    private void RefreshKeys(IEnumerable<IUpdateEntry> leaving)
    {
        if (context.ChangeTracker.AutoDetectChangesEnabled)
        {
            context.ChangeTracker.DetectChanges();
            return;
        }

        foreach (var entry in leaving)
        {
            entry.ToEntityEntry().DetectChanges();
        }
    }
}
