using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Takes an entity that a hook has added or attached out of the context again.</summary>
internal sealed class NewEntityUndo(IUpdateEntry entry, bool wasAdded)
{
    private readonly EntityState _after = entry.EntityState;

    public IUpdateEntry Entry => entry;

    /// <summary>
    /// Whether the entity still has to be taken out. False once the caller has accepted or detached it.
    /// </summary>
    public bool IsDue(HashSet<IUpdateEntry> tracked) =>
        tracked.Contains(entry) && (_after == EntityState.Unchanged || entry.EntityState != EntityState.Unchanged);

    /// <summary>Detaches the entity, and leaves the foreign keys of the entities that stay as they were.</summary>
    /// <param name="tracker">The context's entries.</param>
    /// <param name="leaving">All entities that are being taken out.</param>
    public void Detach(IUpdateAdapter tracker, HashSet<IUpdateEntry> leaving)
    {
        // EF clears the foreign keys that name the entity, also those that the caller has set.
        var foreignKeys = ForeignKeysOfOthers(tracker, leaving)
            .Select(key => (Entry: key, key.CurrentValue, key.IsModified))
            .ToList();

        // Only an added or deleted entity leaves its principals' navigations when it is detached.
        if (entry.EntityState == EntityState.Modified || (entry.EntityState == EntityState.Unchanged && wasAdded))
        {
            entry.EntityState = EntityState.Deleted;
        }

        entry.EntityState = EntityState.Detached;
        foreach (var (key, value, isModified) in foreignKeys)
        {
            key.CurrentValue = value;
            if (!isModified && key.IsModified)
            {
                key.IsModified = false;
            }
        }
    }

    private IEnumerable<PropertyEntry> ForeignKeysOfOthers(IUpdateAdapter tracker, HashSet<IUpdateEntry> leaving) =>
        from key in entry.EntityType.GetReferencingForeignKeys()
        from dependent in tracker.GetDependents(entry, key)
        where !leaving.Contains(dependent) && dependent != entry.SharedIdentityEntry
        where dependent.EntityState != EntityState.Deleted
        from property in key.Properties
        where !property.IsKey() && !dependent.HasTemporaryValue(property)
        select dependent.ToEntityEntry().Property(property);
}
