using System.Collections;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// What an entity holds: its values, its navigations and its other fields. Temporary values are left for EF to make
/// again.
/// </summary>
internal sealed class ObjectSnapshot
{
    private readonly object _entity;
    private readonly FieldSnapshot? _fields;
    private readonly (INavigationBase Navigation, object? Value, object[] Items)[] _navigations;

    public ObjectSnapshot(IUpdateEntry entry)
    {
        _entity = entry.ToEntityEntry().Entity;
        _fields = FieldSnapshot.Of(_entity, entry.EntityType);
        Values = EntrySnapshot.ToRestore(entry);
        _navigations = Array.ConvertAll(
            EntityShape.Of(entry.EntityType).Navigations,
            navigation => (navigation, entry.GetCurrentValue(navigation), ItemsOf(entry, navigation)));
    }

    public EntrySnapshot Values { get; }

    /// <summary>What its navigations held.</summary>
    public IEnumerable<object?> Related =>
        _navigations.SelectMany(link => link.Navigation.IsCollection ? link.Items : new[] { link.Value });

    /// <summary>
    /// Whether EF has since noted another entity in a reference. Putting the old one back would count as a change.
    /// </summary>
    public bool HasOtherReferences(IUpdateEntry entry) => _navigations.Any(link =>
        !link.Navigation.IsCollection && entry.GetRelationshipSnapshotValue(link.Navigation) != link.Value);

    /// <summary>Puts back the entity's fields, values and navigations.</summary>
    /// <param name="entry">The entity's entry, which is detached.</param>
    public void Restore(IUpdateEntry entry)
    {
        _fields?.Restore();
        RestoreValues(entry);
        RestoreNavigations(entry);
    }

    public void RestoreValues(IUpdateEntry entry)
    {
        foreach (var (property, before) in Values.Properties)
        {
            var value = before.IsTemporary ? property.Sentinel : before.Current;
            var isOnTheEntry = property.IsShadowProperty()
                || entry.HasTemporaryValue(property)
                || entry.HasStoreGeneratedValue(property);
            if (isOnTheEntry || !ValueCopy.AreEqual(property, value, entry.GetCurrentValue(property)))
            {
                entry.ToEntityEntry().Property(property).CurrentValue = ValueCopy.Of(property, value);
            }
        }
    }

    public void RestoreNavigations(IUpdateEntry entry) => RestoreNavigations(entry, keeps: static (_, _) => true);

    /// <summary>
    /// Puts back the navigations, without the related entities that <paramref name="keeps"/> refuses.
    /// </summary>
    public void RestoreNavigations(IUpdateEntry entry, Func<INavigationBase, object, bool> keeps)
    {
        foreach (var (navigation, value, items) in _navigations)
        {
            var isLeftOut = !navigation.IsCollection && value is not null && !keeps(navigation, value);
            Set(entry, navigation, isLeftOut ? null : value, Array.FindAll(items, item => keeps(navigation, item)));
        }
    }

    private static object[] ItemsOf(IUpdateEntry entry, INavigationBase navigation) =>
        navigation.IsCollection && entry.GetCurrentValue(navigation) is IEnumerable items
            ? [.. items.Cast<object>()]
            : [];

    private void Set(IUpdateEntry entry, INavigationBase navigation, object? value, object[] items)
    {
        if (!ReferenceEquals(entry.GetCurrentValue(navigation), value))
        {
            ValueCopy.Write(_entity, navigation, value);
        }

        var present = ItemsOf(entry, navigation);
        if (present.SequenceEqual(items, ReferenceEqualityComparer.Instance)
            || entry.GetCurrentValue(navigation) is not { } collection)
        {
            return;
        }

        var accessor = navigation.GetCollectionAccessor()!;
        Array.ForEach(present, item => accessor.RemoveStandalone(collection, item));
        Array.ForEach(items, item => accessor.AddStandalone(collection, item));
    }
}
