using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Builds an <see cref="EntityChange"/> in two steps. The old values are read at once, and the new ones in
/// <see cref="Build"/>, by when the database may have generated some.
/// </summary>
internal sealed class EntityChangeBuilder
{
    private readonly PendingEntity _entity;
    private readonly List<(string Name, object? OldValue, IUpdateEntry? Entry, IPropertyBase Property)> _properties =
        [];

    public EntityChangeBuilder(PendingEntity entity)
    {
        _entity = entity;
        Add("", entity.Entry, replaced: null);

        // An owned object that was swapped for another is one change, which is reported with the new one.
        foreach (var (path, owned) in entity.Owned.Where(part => !part.Entry.IsReplaced()))
        {
            var replaced = owned.SharedIdentityEntry;
            Add(path, owned, replaced?.EntityType == owned.EntityType ? replaced : null);
        }
    }

    public EntityChange Build()
    {
        var properties = _properties.ConvertAll(change =>
            new PropertyChange(change.Name, change.OldValue, NewValue(change.Entry, change.Property)));
        var entry = _entity.Entry;
        return new(entry.Context, entry.EntityType, _entity.Entity, _entity.Event, properties.AsReadOnly());
    }

    private static object? NewValue(IUpdateEntry? entry, IPropertyBase property) =>
        entry is null || (property is IProperty scalar && entry.HasTemporaryValue(scalar))
            ? null
            : ValueCopy.Of(property, entry.GetCurrentValue(property));

    private static object? OldValue(IUpdateEntry entry, IPropertyBase property)
    {
        if (entry.CanHaveOriginalValue(property))
        {
            return ValueCopy.OfOriginal(entry, property);
        }

        // An entity that notifies EF of its changes keeps no original values.
        var isDeleted = entry.EntityState == EntityState.Deleted;
        return isDeleted ? ValueCopy.Of(property, entry.GetCurrentValue(property)) : null;
    }

    private static string NameOf(IPropertyBase property) => property.DeclaringType is IComplexType complex
        ? $"{NameOf(complex.ComplexProperty)}.{property.Name}"
        : property.Name;

    private static bool IsModified(IUpdateEntry entry, IPropertyBase property) =>
        property is IProperty scalar ? entry.IsModified(scalar) : entry.IsModified((IComplexProperty)property);

    // The keys by which EF ties an owned object to its owner are not the application's data.
    private static IEnumerable<IPropertyBase> ReportedProperties(IEntityType type, bool isOwned)
    {
        var shape = EntityShape.Of(type);
        var scalars = shape.Properties.Where(property => !isOwned || !IsShadowKey(property));
        return scalars.Concat<IPropertyBase>(shape.ComplexCollections);
    }

    private static bool IsShadowKey(IProperty property) =>
        property.IsShadowProperty() && (property.IsKey() || property.IsForeignKey());

    private static bool IsChanged(IUpdateEntry entry, IPropertyBase property, IUpdateEntry? replaced) =>
        entry.EntityState switch
        {
            EntityState.Added when replaced is not null && property is IProperty scalar =>
                !scalar.GetValueComparer().Equals(OldValue(replaced, property), entry.GetCurrentValue(property)),
            EntityState.Added or EntityState.Deleted => true,
            _ => IsModified(entry, property),
        };

    private void Add(string path, IUpdateEntry entry, IUpdateEntry? replaced)
    {
        var before = entry.EntityState == EntityState.Added ? replaced : entry;
        var after = entry.EntityState == EntityState.Deleted ? null : entry;
        foreach (var property in ReportedProperties(entry.EntityType, isOwned: path.Length > 0))
        {
            if (IsChanged(entry, property, replaced))
            {
                var oldValue = before is null ? null : OldValue(before, property);
                _properties.Add((path + NameOf(property), oldValue, after, property));
            }
        }
    }
}
