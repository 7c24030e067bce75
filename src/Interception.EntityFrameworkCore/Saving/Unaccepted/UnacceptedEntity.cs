using System.Collections;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>An entity that <c>SaveChanges(false)</c> has written, with what it takes to make it pending again once it has been accepted.</summary>
internal sealed class UnacceptedEntity
{
    private readonly IUpdateEntry _entry;
    private readonly EntityState _state;
    private readonly IUpdateEntry? _sameKey;
    private readonly IProperty[] _generated;
    private readonly (IProperty Property, PropertyState State)[] _properties = [];
    private readonly (IComplexProperty Property, IList? Original)[] _modifiedCollections = [];

    public UnacceptedEntity(IUpdateEntry entry)
    {
        var shape = EntityShape.Of(entry.EntityType);
        (_entry, _state, _sameKey) = (entry, entry.EntityState, entry.SharedIdentityEntry);
        _generated = Array.FindAll(shape.Properties, IsGeneratedForAnInsert);
        if (_state == EntityState.Modified)
        {
            _properties = Array.ConvertAll(shape.Properties, property => (property, PropertyState.Of(entry, property)));
            _modifiedCollections = [.. shape.ComplexCollections.Where(entry.IsModified).Select(collection => (collection, OriginalOf(collection)))];
        }
    }

    public bool IsLink => EntityShape.Of(_entry.EntityType).IsLink;

    /// <param name="tracker">The context's entries.</param>
    /// <param name="tracked">The objects that the context tracks now. A hook may have deleted the entity, or added it again.</param>
    public void MakePending(IUpdateAdapter tracker, HashSet<object> tracked)
    {
        var isTracked = tracked.Contains(_entry.ToEntityEntry().Entity);
        if (_state == EntityState.Deleted)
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

        _entry.EntityState = _state;
        RestoreOriginalValues();
        Array.ForEach(_generated, MarkAsGenerated);
    }

    private bool IsGeneratedForAnInsert(IProperty property) =>
        _entry.HasStoreGeneratedValue(property) && (_state == EntityState.Added || property.IsForeignKey());

    private IList? OriginalOf(IComplexProperty collection) => _entry.CanHaveOriginalValue(collection) ? OriginalCollection.Of(_entry, collection) : null;

    private void RestoreOriginalValues()
    {
        foreach (var (property, state) in _properties)
        {
            if (_entry.CanHaveOriginalValue(property) && !property.GetValueComparer().Equals(state.Original, _entry.GetOriginalValue(property)))
            {
                _entry.SetOriginalValue(property, state.Original);
            }

            if (state.IsModified)
            {
                _entry.SetPropertyModified(property);
            }
        }

        foreach (var (collection, original) in _modifiedCollections)
        {
            OriginalCollection.Override(_entry, collection, original);
            _entry.ToEntityEntry().ComplexCollection(collection).IsModified = true;
        }
    }

    // As after the write: accepting keeps the generated value, and another save discards it for the temporary one and generates anew.
    private void MarkAsGenerated(IProperty property)
    {
        var value = _entry.GetCurrentValue(property);
        _entry.ToEntityEntry().Property(property).IsTemporary = true;
        _entry.SetStoreGeneratedValue(property, value, setModified: false);
    }
}
