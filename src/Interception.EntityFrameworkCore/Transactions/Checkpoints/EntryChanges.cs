using System.Collections;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>What EF knows of an entity beyond its values: its state, what is stored, what has changed, and which navigations are loaded.</summary>
internal sealed class EntryChanges
{
    private readonly EntityState _state;
    private readonly (IProperty Property, object? Original, bool IsModified, bool IsCutLoose)[] _properties;
    private readonly (IProperty Property, object? Value)[] _temporaryKeys = [];
    private readonly (IComplexProperty Property, IList? Original)[] _modifiedCollections = [];
    private readonly (INavigationBase Navigation, bool IsLoaded)[] _navigations;

    public EntryChanges(IUpdateEntry entry)
    {
        var shape = EntityShape.Of(entry.EntityType);
        _state = entry.EntityState;
        _properties = Array.ConvertAll(
            shape.Properties, property => (property, PropertyState.OriginalOf(entry, property), entry.IsModified(property), entry.IsConceptualNull(property)));
        _navigations = [.. shape.Navigations.Where(link => !link.IsShadowProperty()).Select(link => (link, entry.ToEntityEntry().Navigation(link).IsLoaded))];
        if (_state != EntityState.Added)
        {
            _temporaryKeys = [.. shape.Properties.Where(key => key.IsKey() && entry.HasTemporaryValue(key)).Select(key => (key, entry.GetCurrentValue(key)))];
        }

        if (_state == EntityState.Modified)
        {
            _modifiedCollections = [.. shape.ComplexCollections.Where(entry.IsModified).Select(collection => (collection, OriginalOf(collection)))];
        }

        IList? OriginalOf(IComplexProperty collection) => entry.CanHaveOriginalValue(collection) ? OriginalCollection.Of(entry, collection) : null;
    }

    public bool Matches(IUpdateEntry entry) =>
        entry.EntityState == _state && Array.TrueForAll(_properties, before => entry.IsModified(before.Property) == before.IsModified);

    /// <summary>The items of an attached JSON collection have temporary keys without being new, and EF makes those only for a new entity.</summary>
    public void RestoreTemporaryKeys(IUpdateEntry entry) => Array.ForEach(_temporaryKeys, key => entry.SetTemporary(key.Property, key.Value));

    public void RestoreOriginalValues(IUpdateEntry entry)
    {
        foreach (var (property, original, _, isCutLoose) in _properties)
        {
            if (PropertyState.HasOriginal(entry, property) && !ValueCopy.AreEqual(property, original, entry.GetOriginalValue(property)))
            {
                entry.SetOriginalValue(property, original);
            }

            if (isCutLoose)
            {
                entry.ToEntityEntry().Property(property).CurrentValue = null;
            }
        }
    }

    public void RestoreState(IUpdateEntry entry)
    {
        if (entry.EntityState != _state && _state != EntityState.Unchanged)
        {
            entry.EntityState = _state;
        }

        foreach (var changed in _properties.Where(property => property.IsModified))
        {
            entry.SetPropertyModified(changed.Property);
        }

        foreach (var (collection, original) in _modifiedCollections)
        {
            OriginalCollection.Override(entry, collection, original);
            entry.ToEntityEntry().ComplexCollection(collection).IsModified = true;
        }

        foreach (var (navigation, isLoaded) in _navigations.Where(link => link.IsLoaded || link.Navigation.IsCollection || IsNull(link.Navigation)))
        {
            entry.ToEntityEntry().Navigation(navigation).IsLoaded = isLoaded;
        }

        bool IsNull(INavigationBase reference) => entry.GetCurrentValue(reference) is null;
    }
}
