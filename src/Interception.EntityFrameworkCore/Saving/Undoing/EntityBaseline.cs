using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>A tracked entity as it was before hooks ran, to compare with what they leave.</summary>
internal sealed class EntityBaseline
{
    private readonly IUpdateAdapter _tracker;
    private readonly IUpdateEntry _entry;
    private readonly EntityShape _shape;
    private readonly EntityState _state;
    private readonly FieldSnapshot? _fields;

    // Both are null where the entry's original values stand in, which saves copying every entity that a context has
    // loaded.
    private readonly EntrySnapshot? _values;
    private readonly IUpdateEntry?[]? _principals;

    private EntityBaseline(IUpdateAdapter tracker, IUpdateEntry entry, EntityState state, bool copyValues)
    {
        (_tracker, _entry, _state) = (tracker, entry, state);
        _shape = EntityShape.Of(entry.EntityType);
        _fields = FieldSnapshot.Of(entry.ToEntityEntry().Entity, entry.EntityType);
        if (!copyValues)
        {
            return;
        }

        _values = EntrySnapshot.ToCompare(entry);
        _principals = Array.ConvertAll(_shape.ForeignKeys, key => tracker.FindPrincipal(entry, key));
    }

    /// <summary>The entity as it is now.</summary>
    public static EntityBaseline Now(IUpdateAdapter tracker, IUpdateEntry entry) =>
        new(tracker, entry, entry.EntityState, copyValues: true);

    /// <summary>The entity as it was loaded or last saved. The baseline holds until the next save.</summary>
    public static EntityBaseline AsStored(IUpdateAdapter tracker, IUpdateEntry entry)
    {
        var strategy = entry.EntityType.GetChangeTrackingStrategy();
        var hasOriginalValues = strategy != ChangeTrackingStrategy.ChangingAndChangedNotifications;
        return hasOriginalValues ? new(tracker, entry, EntityState.Unchanged, copyValues: false) : Now(tracker, entry);
    }

    /// <summary>
    /// Whether this baseline is of that entry. A failed transactional call may have given the same entity a new entry.
    /// </summary>
    public bool IsOf(EntityEntry entry) => entry.AsUpdateEntry() == _entry;

    /// <summary>How to take back what has changed so far, or null if nothing has.</summary>
    public EntityUndo? Compare()
    {
        var fieldChanges = new List<IFieldChange>();
        _fields?.AddChanges(fieldChanges);
        var isUntouched = _values is null && _entry.EntityState == EntityState.Unchanged;
        if ((isUntouched && fieldChanges.Count == 0) || WasOrphan())
        {
            return null;
        }

        var changes = ChangedProperties();
        if (changes.Count == 0 && fieldChanges.Count == 0 && _entry.EntityState == _state)
        {
            return null;
        }

        return new EntityUndo(_entry, _state, fieldChanges, changes, _values is { HasModifiedCollections: true });
    }

    // The caller had severed the entity from its principal, so its delete is EF's doing and not a hook's.
    private bool WasOrphan() =>
        _values is not null && Array.Exists(_values.Properties, before => before.State.IsConceptualNull);

    private List<PropertyUndo> ChangedProperties()
    {
        var changes = new List<PropertyUndo>();
        for (var i = 0; i < _shape.Properties.Length; i++)
        {
            var property = _shape.Properties[i];
            var before = _values?.Properties[i].State ?? PropertyState.AsStored(_entry, property);
            if (!before.Matches(_entry, property) && CanGoBack(property, before))
            {
                changes.Add(new(property, before, PropertyState.Of(_entry, property)));
            }
        }

        return changes;
    }

    // EF cannot be given back a temporary key, so a key that a hook has assigned stays, and so do the foreign keys that
    // followed it.
    private bool CanGoBack(IProperty property, PropertyState before)
    {
        if (property.IsKey())
        {
            return _state == EntityState.Added && !before.IsTemporary && !property.IsForeignKey();
        }

        return !before.IsTemporary || !HasSamePrincipal(property);
    }

    private bool HasSamePrincipal(IProperty property)
    {
        var index = Array.FindIndex(_shape.ForeignKeys, key => key.Properties.Contains(property));
        return index >= 0
            && _principals?[index] is { } principal
            && principal == _tracker.FindPrincipal(_entry, _shape.ForeignKeys[index]);
    }
}
