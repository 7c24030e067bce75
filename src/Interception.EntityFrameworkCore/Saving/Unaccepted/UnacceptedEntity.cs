using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// An entity that <c>SaveChanges(false)</c> has written, with what it takes to make it pending again once it has been
/// accepted.
/// </summary>
internal sealed class UnacceptedEntity
{
    private readonly IUpdateEntry _entry;
    private readonly EntrySnapshot _written;
    private readonly IUpdateEntry? _sameKey;
    private readonly IProperty[] _generated;

    public UnacceptedEntity(IUpdateEntry entry)
    {
        (_entry, _written, _sameKey) = (entry, EntrySnapshot.ToRestore(entry), entry.SharedIdentityEntry);
        _generated = Array.FindAll(EntityShape.Of(entry.EntityType).Properties, IsGeneratedForAnInsert);
    }

    public bool IsJoinEntity => EntityShape.Of(_entry.EntityType).IsJoinEntity;

    /// <summary>Gives the entity the state and the changes that it had before it was accepted.</summary>
    /// <param name="tracker">The context's entries.</param>
    /// <param name="tracked">
    /// The objects that the context tracks now. A hook may have deleted the entity, or added it again.
    /// </param>
    public void MakePending(IUpdateAdapter tracker, HashSet<object> tracked)
    {
        var isTracked = tracked.Contains(_entry.ToEntityEntry().Entity);
        if (_written.State == EntityState.Deleted)
        {
            if (!isTracked && _sameKey is null)
            {
                Navigations.TrackAsDeleted(tracker, _entry);
            }

            return;
        }

        if (!isTracked || _entry.EntityState is not (EntityState.Unchanged or EntityState.Modified))
        {
            return;
        }

        // An entity can share its key only with one that is already deleted.
        if (_sameKey is { EntityState: EntityState.Detached } replaced)
        {
            _entry.EntityState = EntityState.Detached;
            Navigations.TrackAsReplaced(replaced);
        }

        _entry.EntityState = _written.State;
        _written.RestoreOriginalValues(_entry);
        _written.RestoreModifiedFlags(_entry);
        Array.ForEach(_generated, MarkAsGenerated);
    }

    private bool IsGeneratedForAnInsert(IProperty property) =>
        _entry.HasStoreGeneratedValue(property) && (_written.State == EntityState.Added || property.IsForeignKey());

    // Leaves the property as it is right after a write: accepting keeps the generated value, and another save discards
    // it and generates a new one.
    private void MarkAsGenerated(IProperty property)
    {
        var value = _entry.GetCurrentValue(property);
        _entry.ToEntityEntry().Property(property).IsTemporary = true;
        _entry.SetStoreGeneratedValue(property, value, setModified: false);
    }
}
