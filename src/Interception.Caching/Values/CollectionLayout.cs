using System.Collections;
using System.Collections.Immutable;
using System.Reflection;

namespace Interception.Caching;

/// <summary>
/// A list, set or dictionary of the framework: its comparer, and then its items. It is built anew when it is read,
/// since the hash codes in its fields hold for one process only.
/// </summary>
internal sealed class CollectionLayout(Type type, string builderName) : Layout(type)
{
    private static readonly Dictionary<Type, string> BuilderNames = new()
    {
        [typeof(List<>)] = nameof(Builders.List),
        [typeof(HashSet<>)] = nameof(Builders.HashSet),
        [typeof(SortedSet<>)] = nameof(Builders.SortedSet),
        [typeof(Dictionary<,>)] = nameof(Builders.Dictionary),
        [typeof(SortedDictionary<,>)] = nameof(Builders.SortedDictionary),
        [typeof(ImmutableList<>)] = nameof(Builders.FixedList),
        [typeof(ImmutableHashSet<>)] = nameof(Builders.FixedSet),
        [typeof(ImmutableDictionary<,>)] = nameof(Builders.FixedDictionary),
    };

    // Null stands for the default. The order is part of the format.
    private static readonly StringComparer?[] Comparers =
    [
        null,
        StringComparer.Ordinal,
        StringComparer.OrdinalIgnoreCase,
        StringComparer.InvariantCulture,
        StringComparer.InvariantCultureIgnoreCase,
    ];

    private readonly Type _item = type.GetGenericArguments() is [var item]
        ? item
        : typeof(KeyValuePair<,>).MakeGenericType(type.GetGenericArguments());

    private readonly PropertyInfo? _comparer = type.GetProperty("Comparer") ?? type.GetProperty("KeyComparer");
    private readonly PropertyInfo? _valueComparer = type.GetProperty("ValueComparer");

    public override IReadOnlyList<Part> Parts =>
        [.. Type.GetGenericArguments().Select(argument => new Part(null, argument))];

    // Made at its first use, because the type may still be an open generic when the layout is chosen.
    private Func<IEnumerable<object?>, object?, object> Build => field ??= typeof(Builders).GetMethod(builderName)!
        .MakeGenericMethod(Type.GenericTypeArguments)
        .CreateDelegate<Func<IEnumerable<object?>, object?, object>>();

    public static CollectionLayout? For(Type type) =>
        BuilderNames.TryGetValue(Layouts.DefinitionOf(type), out var name) ? new(type, name) : null;

    public override void Write(object value, ValueWriter writer)
    {
        var comparer = NumberOfComparer(value, _comparer);
        if (comparer < 0 || NumberOfComparer(value, _valueComparer) != 0)
        {
            throw new NotCopyableException($"{TypeNames.Short(Type)} has a comparer that the cache cannot copy");
        }

        var items = ((IEnumerable)value).Cast<object?>().ToList();
        writer.WriteNumber(comparer);
        writer.WriteNumber(items.Count);
        items.ForEach(item => writer.Write(item, _item));
    }

    public override object Read(ValueReader reader)
    {
        var comparer = Comparers[reader.ReadNumber()];
        var items = new object?[reader.ReadLength()];
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = reader.Read(_item);
        }

        // A set drops items that have become equal since they were added.
        var collection = Build(items, comparer);
        var hasAllItems = ((IEnumerable)collection).Cast<object?>().Count() == items.Length;
        return hasAllItems ? collection : throw new InvalidDataException();
    }

    private static int NumberOfComparer(object collection, PropertyInfo? property)
    {
        if (property?.GetValue(collection) is not { } comparer)
        {
            return 0;
        }

        var isForSorting = Layouts.DefinitionOf(property.PropertyType) == typeof(IComparer<>);
        var definition = isForSorting ? typeof(Comparer<>) : typeof(EqualityComparer<>);
        var defaults = definition.MakeGenericType(property.PropertyType.GenericTypeArguments);
        var isDefault = comparer == defaults.GetProperty("Default")!.GetValue(null);
        return isDefault ? 0 : Array.IndexOf<object?>(Comparers, comparer);
    }

    private static class Builders
    {
        public static List<T> List<T>(IEnumerable<object?> items, object? _) => [.. items.Cast<T>()];

        public static HashSet<T> HashSet<T>(IEnumerable<object?> items, object? comparer) =>
            new(items.Cast<T>(), (IEqualityComparer<T>?)comparer);

        public static SortedSet<T> SortedSet<T>(IEnumerable<object?> items, object? comparer) =>
            new(items.Cast<T>(), (IComparer<T>?)comparer);

        public static Dictionary<TKey, T> Dictionary<TKey, T>(IEnumerable<object?> items, object? comparer)
            where TKey : notnull => new(items.Cast<KeyValuePair<TKey, T>>(), (IEqualityComparer<TKey>?)comparer);

        public static SortedDictionary<TKey, T> SortedDictionary<TKey, T>(IEnumerable<object?> items, object? comparer)
            where TKey : notnull => new(Dictionary<TKey, T>(items, null), (IComparer<TKey>?)comparer);

        public static ImmutableList<T> FixedList<T>(IEnumerable<object?> items, object? _) => [.. items.Cast<T>()];

        public static ImmutableHashSet<T> FixedSet<T>(IEnumerable<object?> items, object? comparer) =>
            items.Cast<T>().ToImmutableHashSet((IEqualityComparer<T>?)comparer);

        public static ImmutableDictionary<TKey, T> FixedDictionary<TKey, T>(
            IEnumerable<object?> items, object? comparer)
            where TKey : notnull =>
            items.Cast<KeyValuePair<TKey, T>>().ToImmutableDictionary((IEqualityComparer<TKey>?)comparer);
    }
}
