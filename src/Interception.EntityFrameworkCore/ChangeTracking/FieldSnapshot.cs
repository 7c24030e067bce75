using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The part of an entity that EF cannot put back: its complex values, and the fields that are not mapped. A hook that
/// turns an entity's list of events into outbox rows has to find the list full again once those rows are taken back.
/// </summary>
internal sealed class FieldSnapshot
{
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly ConditionalWeakTable<ITypeBase, FieldInfo[]> FieldsByType = [];

    private readonly List<(object Owner, FieldInfo Field, object? Before)> _fields = [];
    private List<CollectionSnapshot>? _collections;

    private FieldSnapshot(object entity, IEntityType type) => Read(entity, type);

    /// <summary>
    /// Takes a snapshot. Returns null for an entity that has no complex values and no unmapped fields.
    /// </summary>
    public static FieldSnapshot? Of(object entity, IEntityType type) =>
        FieldsOf(type).Length == 0 ? null : new(entity, type);

    /// <summary>Adds to <paramref name="changes"/> each field and collection that differs from the snapshot.</summary>
    public void AddChanges(List<IFieldChange> changes)
    {
        foreach (var (owner, field, before) in _fields)
        {
            var after = field.GetValue(owner);
            if (!SameValue.Comparer.Equals(after, before))
            {
                changes.Add(new Change(owner, field, before, after));
            }
        }

        _collections?.ForEach(collection => collection.AddChange(changes));
    }

    /// <summary>Takes back what has changed so far.</summary>
    public void Restore()
    {
        var changes = new List<IFieldChange>();
        AddChanges(changes);
        changes.ForEach(change => change.Undo());
    }

    private static FieldInfo[] FieldsOf(ITypeBase type) => FieldsByType.GetOrAdd(type, FindFields);

    private static FieldInfo[] FindFields(ITypeBase type)
    {
        if (type.IsPropertyBag)
        {
            return [];
        }

        var fields = Types.Hierarchy(type.ClrType).SelectMany(level => level.GetFields(Declared)).ToList();

        // EF subscribes to an entity's events as it starts and stops tracking it.
        fields.RemoveAll(field => field.FieldType.IsAssignableTo(typeof(Delegate)));
        if (type is IEntityType entity)
        {
            fields.RemoveAll(field => IsLeftToEF(field, entity));
        }

        return [.. fields];
    }

    private static bool IsLeftToEF(FieldInfo field, IEntityType entity)
    {
        var navigations = EntityShape.Of(entity).Navigations;
        IPropertyBase[] mapped = [.. entity.GetProperties(), .. entity.GetServiceProperties(), .. navigations];
        return mapped.Any(member => member.FieldInfo?.HasSameMetadataDefinitionAs(field) == true)
            || navigations.Any(navigation => HasUnknownField(navigation) && MayHold(field, navigation));
    }

    private static bool HasUnknownField(INavigationBase navigation) =>
        navigation.FieldInfo is null && !navigation.IsShadowProperty();

    // Emptying a navigation that a hook has loaded would delete its rows, so every field that may be behind one is
    // left alone.
    private static bool MayHold(FieldInfo field, INavigationBase navigation)
    {
        var target = navigation.TargetEntityType.ClrType;
        return field.FieldType.GenericTypeArguments.Append(field.FieldType).Any(type => type.IsAssignableFrom(target));
    }

    private void Read(object owner, ITypeBase type)
    {
        // The field that holds a struct has its whole value.
        foreach (var field in owner is ValueType ? [] : FieldsOf(type))
        {
            var value = field.GetValue(owner);
            _fields.Add((owner, field, value));
            if (CollectionSnapshot.Of(value) is { } collection)
            {
                (_collections ??= []).Add(collection);
            }
        }

        foreach (var complex in type.GetComplexProperties())
        {
            ReadComplex(complex, complex.IsShadowProperty() ? null : complex.GetGetter().GetClrValue(owner));
        }
    }

    private void ReadComplex(IComplexProperty property, object? value)
    {
        if (value is null)
        {
            return;
        }

        if (!property.IsCollection)
        {
            Read(value, property.ComplexType);
            return;
        }

        foreach (var item in ((IEnumerable)value).OfType<object>())
        {
            Read(item, property.ComplexType);
        }
    }

    private sealed class Change(object owner, FieldInfo member, object? before, object? after) : IFieldChange
    {
        public object Owner => owner;

        public FieldInfo Field => member;

        public void Undo() => Replace(after, before);

        public bool TryRedo()
        {
            Replace(before, after);
            return Holds(after);
        }

        private bool Holds(object? value) => SameValue.Comparer.Equals(member.GetValue(owner), value);

        private void Replace(object? expected, object? value)
        {
            if (Holds(expected))
            {
                member.SetValue(owner, value);
            }
        }
    }
}
