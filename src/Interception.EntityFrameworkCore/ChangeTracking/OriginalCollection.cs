using System.Collections;
using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Rebuilds a complex collection as the database has it. EF's original value will not do: it is a list of the live
/// items, whose old values EF keeps in a separate entry for each.
/// </summary>
/// <remarks>
/// <c>EntityEntry.OriginalValues</c> rebuilds the items too, but drops their optional parts, and overflows the stack on
/// a deleted item that has no record, as after <c>State = Deleted</c> on an untracked entity.
/// </remarks>
internal static class OriginalCollection
{
    // The values given to Override, keyed by EF's own original list, which EF replaces at the next save.
    private static readonly ConditionalWeakTable<IList, StrongBox<IList?>> Overrides = [];

    public static IList? Of(IUpdateEntry entry, IComplexProperty collection)
    {
        if (entry.GetOriginalValue(collection) is not IList items)
        {
            return null;
        }

        if (Overrides.TryGetValue(items, out var stored))
        {
            return (IList?)ValueCopy.Of(collection, stored.Value);
        }

        var copy = (IList)ValueCopy.Of(collection, items)!;
        if (entry.EntityState == EntityState.Deleted || entry.GetCurrentValue(collection) is not IList current)
        {
            return copy;
        }

        var live = current.OfType<object>().ToHashSet(ReferenceEqualityComparer.Instance);
        var records = entry.ToEntityEntry().ComplexCollection(collection);
        for (var i = 0; i < items.Count; i++)
        {
            if (items[i] is { } item
                && live.Contains(item)
                && records.GetOriginalEntry(i) is { State: EntityState.Modified } record)
            {
                Fill(copy[i]!, collection.ComplexType, record);
            }
        }

        return copy;
    }

    /// <summary>
    /// Makes <paramref name="stored"/> count as the original value until the entity's changes are next accepted.
    /// Setting EF's own original value can overflow the stack.
    /// </summary>
    public static void Override(IUpdateEntry entry, IComplexProperty collection, IList? stored)
    {
        if (entry.CanHaveOriginalValue(collection) && entry.GetOriginalValue(collection) is IList items)
        {
            Overrides.AddOrUpdate(items, new(stored));
        }
    }

    private static object Fill(object copy, IComplexType type, ComplexElementEntry record)
    {
        foreach (var member in ValueCopy.MembersOf(type))
        {
            var present = member.GetGetter().GetClrValue(copy);
            ValueCopy.Write(copy, member, member switch
            {
                IProperty scalar => ValueCopy.Of(scalar, record.Property(scalar).OriginalValue),
                IComplexProperty { IsCollection: true } nested => NestedCollection(nested, (IList?)present, record),
                _ => NestedValue((IComplexProperty)member, present, record),
            });
        }

        return copy;
    }

    private static object? NestedValue(IComplexProperty property, object? present, ComplexElementEntry record) =>
        property.IsNullable && WasNull(property, record)
            ? null
            : Fill(present ?? Create(property.ComplexType), property.ComplexType, record);

    // EF does not record whether an optional value was null, only its members' original values. If it was null they are
    // all defaults, and if it has been set since they are all modified.
    private static bool WasNull(IComplexProperty property, ComplexElementEntry record)
    {
        var members = property.ComplexType.GetFlattenedProperties()
            .Where(member => !member.IsShadowProperty())
            .Select(record.Property)
            .ToList();
        var isNull = record.ComplexProperty(property).CurrentValue is null;
        return members.TrueForAll(member =>
            IsDefault(member.OriginalValue, member.Metadata.ClrType) && (isNull || member.IsModified));
    }

    private static bool IsDefault(object? value, Type type) =>
        value is null || (type.IsValueType && value.Equals(Activator.CreateInstance(type)));

    private static IList? NestedCollection(IComplexProperty property, IList? present, ComplexElementEntry record)
    {
        var records = record.ComplexCollection(property);
        if (present is not null && !records.IsModified && record.State != EntityState.Deleted)
        {
            return present;
        }

        var items = ValueCopy.EmptyCollection(property, present);
        while (FindOriginal(records, items.Count) is { } item)
        {
            items.Add(Fill(Create(property.ComplexType), property.ComplexType, item));
        }

        return present is null && items.Count == 0 && property.IsNullable ? null : items;
    }

    // EF does not tell how many items a nested collection had.
    private static ComplexElementEntry? FindOriginal(ComplexCollectionEntry records, int index)
    {
        try
        {
            return records.GetOriginalEntry(index);
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    private static object Create(IComplexType type) =>
        type.ClrType.GetConstructor(Type.EmptyTypes)?.Invoke(null)
        ?? RuntimeHelpers.GetUninitializedObject(type.ClrType);
}
