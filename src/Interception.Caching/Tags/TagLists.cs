using System.Collections;

namespace Interception.Caching;

/// <summary>The collections that give a tag for each of their items.</summary>
internal static class TagLists
{
    /// <summary>
    /// The type of a collection's items. Null if the declared type gives no tag for each item: a byte array is one
    /// value, and a query would run.
    /// </summary>
    public static Type? ItemTypeOf(Type type) => type switch
    {
        _ when IsSequence(type) => type.GenericTypeArguments[0],
        _ when type == typeof(byte[]) => null,
        _ => CollectionContractOf(type)?.GenericTypeArguments[0],
    };

    /// <summary>Whether the declared type leaves room for a lazy sequence.</summary>
    public static bool IsSequence(Type type) => Layouts.DefinitionOf(type) == typeof(IEnumerable<>);

    /// <exception cref="InvalidOperationException">
    /// It is a lazy sequence, which might be used up before the method reads it.
    /// </exception>
    public static IEnumerable<object?> ItemsOf(object? list) => IsLazy(list)
        ? throw new InvalidOperationException(
            "A tag does not read a lazy sequence in a property. Have the property give a list or an array.")
        : ((IEnumerable?)list)?.Cast<object?>() ?? [];

    /// <summary>
    /// Replaces a lazy argument with an array of its items, so that the tags and the method see the same ones.
    /// </summary>
    public static void Buffer(Arguments arguments, int position, Type itemType)
    {
        if (arguments.Get<object?>(position) is IEnumerable sequence && IsLazy(sequence))
        {
            object?[] items = [.. sequence];
            var array = Array.CreateInstance(itemType, items.Length);
            items.CopyTo(array, 0);
            arguments.Set<object>(position, array);
        }
    }

    private static bool IsLazy(object? list) =>
        list is not (null or ICollection) && CollectionContractOf(list.GetType()) is null;

    private static Type? CollectionContractOf(Type type) => type.GetInterfaces().Prepend(type).FirstOrDefault(found =>
        Layouts.DefinitionOf(found) == typeof(ICollection<>)
        || Layouts.DefinitionOf(found) == typeof(IReadOnlyCollection<>));
}
