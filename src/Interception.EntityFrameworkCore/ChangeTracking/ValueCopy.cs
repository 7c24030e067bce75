using System.Collections;
using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Copies of property values that later changes to the entity do not reach.</summary>
internal static class ValueCopy
{
    /// <summary>
    /// A scalar is copied as deep as its value comparer goes, and a complex value as deep as it is mapped.
    /// </summary>
    public static object? Of(IPropertyBase property, object? value) => property switch
    {
        _ when value is null => null,
        IProperty scalar => scalar.GetValueComparer().Snapshot(value),
        IComplexProperty { IsCollection: true } collection => OfCollection(collection, (IList)value),
        _ => OfComplex(((IComplexProperty)property).ComplexType, value),
    };

    public static object? OfOriginal(IUpdateEntry entry, IPropertyBase property) =>
        property is IComplexProperty collection
            ? OriginalCollection.Of(entry, collection)
            : Of(property, entry.GetOriginalValue(property));

    public static bool AreEqual(IPropertyBase property, object? x, object? y) => property switch
    {
        IProperty scalar => scalar.GetValueComparer().Equals(x, y),
        IComplexProperty { IsCollection: true } collection when x is IList first && y is IList second =>
            first.Count == second.Count
            && Enumerable.Range(0, first.Count).All(i => AreEqual(collection.ComplexType, first[i], second[i])),
        _ => AreEqual(((IComplexProperty)property).ComplexType, x, y),
    };

    /// <summary>The mapped members that an object of the type has as its own fields or properties.</summary>
    public static IEnumerable<IPropertyBase> MembersOf(IComplexType type) => type.GetProperties()
        .Concat<IPropertyBase>(type.GetComplexProperties())
        .Where(member => !member.IsShadowProperty() && !member.IsIndexerProperty());

    /// <summary>
    /// An empty collection of the same class as <paramref name="model"/> if one can be made, and otherwise a list.
    /// </summary>
    public static IList EmptyCollection(IComplexProperty property, IList? model)
    {
        var type = model is { IsReadOnly: false } ? model.GetType() : property.ClrType;
        var canCreate = !type.IsValueType
            && type.IsAssignableTo(typeof(IList))
            && type.GetConstructor(Type.EmptyTypes) is not null;
        var created = canCreate ? type : typeof(List<>).MakeGenericType(property.ComplexType.ClrType);
        return (IList)Activator.CreateInstance(created)!;
    }

    public static void Write(object owner, IPropertyBase member, object? value)
    {
        if (member.FieldInfo is { } field && Fits(field.FieldType))
        {
            field.SetValue(owner, value);
        }
        else if (member.PropertyInfo is { CanWrite: true } property && Fits(property.PropertyType))
        {
            property.SetValue(owner, value);
        }

        bool Fits(Type type) => value is null || type.IsInstanceOfType(value);
    }

    private static bool AreEqual(IComplexType type, object? x, object? y)
    {
        if (x is null || y is null)
        {
            return x == y;
        }

        return MembersOf(type).All(member =>
            AreEqual(member, member.GetGetter().GetClrValue(x), member.GetGetter().GetClrValue(y)));
    }

    private static IList OfCollection(IComplexProperty property, IList items)
    {
        var copy = EmptyCollection(property, items);
        foreach (var item in items)
        {
            copy.Add(item is null ? null : OfComplex(property.ComplexType, item));
        }

        return copy;
    }

    private static object OfComplex(IComplexType type, object value)
    {
        var copy = ShallowCopy(value);
        foreach (var member in MembersOf(type))
        {
            var part = member.GetGetter().GetClrValue(value);
            if (part is not (null or string) && !part.GetType().IsPrimitive)
            {
                Write(copy, member, Of(member, part));
            }
        }

        return copy;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = nameof(MemberwiseClone))]
    private static extern object ShallowCopy(object value);
}
