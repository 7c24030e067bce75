using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Takes back what hooks did to an entity that the context already had.</summary>
internal sealed class EntityUndo(
    IUpdateEntry entry,
    EntityState before,
    List<IFieldChange> fields,
    List<PropertyUndo> properties,
    bool hadModifiedCollections)
{
    public IUpdateEntry Entry => entry;

    public EntityState Before => before;

    /// <summary>The state that the hooks have left it in.</summary>
    public EntityState After { get; } = entry.EntityState;

    public List<IFieldChange> Fields => fields;

    public List<PropertyUndo> Properties => properties;

    public bool IsJoinEntity => EntityShape.Of(entry.EntityType).IsJoinEntity;

    /// <summary>
    /// Whether the change still has to be taken back. False once the caller has reloaded, accepted or detached the
    /// entity.
    /// </summary>
    public bool IsDue(HashSet<IUpdateEntry> tracked)
    {
        if (After == EntityState.Detached)
        {
            return entry.EntityState == EntityState.Detached;
        }

        return tracked.Contains(entry)
            && (After == EntityState.Unchanged || entry.EntityState != EntityState.Unchanged);
    }

    public void RestoreValues()
    {
        fields.ForEach(change => change.Undo());
        properties.ForEach(property => property.RestoreCurrent(entry));
    }

    public void RestoreState(IUpdateAdapter tracker)
    {
        if (before == EntityState.Deleted && After == EntityState.Detached)
        {
            Navigations.TrackAsDeleted(tracker, entry);
            return;
        }

        if (before is EntityState.Added or EntityState.Deleted)
        {
            entry.EntityState = before;
            return;
        }

        if (After is not (EntityState.Unchanged or EntityState.Modified))
        {
            entry.EntityState = before;
        }

        if (After != EntityState.Added)
        {
            properties.ForEach(property => property.RestoreOriginal(entry));
        }

        // Flags are set before others are cleared, since EF makes an entity unchanged when its last flag goes.
        foreach (var property in properties.OrderByDescending(property => property.Before.IsModified))
        {
            property.RestoreModified(entry);
        }

        RestoreCollectionFlags();
    }

    /// <summary>Puts an entity that was removed or moved back into the navigations that had it.</summary>
    public void RestoreLinks(IUpdateAdapter tracker)
    {
        var wasSevered = After is EntityState.Deleted or EntityState.Detached
            || properties.Exists(property => property.MovesEntity);
        if (wasSevered && before != EntityState.Deleted)
        {
            Navigations.Link(tracker, entry);
        }
    }

    // Clearing one collection's flag rejects the changes inside all of them, so the flags stay if the caller has
    // changed any.
    private void RestoreCollectionFlags()
    {
        if (hadModifiedCollections || entry.EntityState != EntityState.Modified)
        {
            return;
        }

        foreach (var collection in EntityShape.Of(entry.EntityType).ComplexCollections.Where(entry.IsModified))
        {
            entry.ToEntityEntry().DetectChanges();
            var original = ValueCopy.OfOriginal(entry, collection);
            if (ValueCopy.AreEqual(collection, original, entry.GetCurrentValue(collection)))
            {
                ClearFlag(collection);
            }
        }
    }

    // EF swaps the nested items for copies as it clears the flag, and the application may still hold the items.
    private void ClearFlag(IComplexProperty collection)
    {
        var entity = entry.ToEntityEntry();
        var items = FieldSnapshot.Of(entity.Entity, entry.EntityType);
        entity.ComplexCollection(collection).IsModified = false;
        items?.Restore();
    }
}
