using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;

namespace Interception.EntityFrameworkCore;

/// <summary>The items of a list, set, dictionary or queue, which can be put back into the same instance.</summary>
internal sealed class CollectionSnapshot(IEnumerable collection, CollectionSnapshot.Methods methods)
{
    private static readonly string?[] FrameworkNamespaces =
        ["System.Collections.Generic", "System.Collections.Concurrent", "System.Collections.ObjectModel"];

    private static readonly ConcurrentDictionary<Type, Methods?> MethodsByType = new();

    private readonly object?[] _before = ItemsOf(collection);

    /// <summary>
    /// Takes a snapshot. Returns null for a value that is none of the framework's changeable collections.
    /// </summary>
    public static CollectionSnapshot? Of(object? value)
    {
        if (value is not IEnumerable collection || value is string or Array or IList { IsReadOnly: true })
        {
            return null;
        }

        return MethodsByType.GetOrAdd(value.GetType(), FindMethods) is { } methods ? new(collection, methods) : null;
    }

    /// <summary>Adds to <paramref name="changes"/> how the items differ from the snapshot, if they do.</summary>
    public void AddChange(List<IFieldChange> changes)
    {
        var after = ItemsOf(collection);
        if (!after.SequenceEqual(_before, SameValue.Comparer))
        {
            changes.Add(new Change(collection, methods, _before, after));
        }
    }

    private static object?[] ItemsOf(IEnumerable collection) =>
        collection is ICollection { Count: 0 } ? [] : [.. collection];

    // Only the framework's own collections: enumerating another may load it, and filling it may do anything.
    private static Methods? FindMethods(Type type)
    {
        if (!FrameworkNamespaces.Contains(type.Namespace))
        {
            return null;
        }

        if (type.GetMethod(nameof(Queue<>.Clear), Type.EmptyTypes) is not { } clear)
        {
            return null;
        }

        var contract = Array.Find(type.GetInterfaces(), found => Types.Definition(found) == typeof(ICollection<>));
        var add = contract?.GetMethod(nameof(ICollection<>.Add))
            ?? type.GetMethod(nameof(Queue<>.Enqueue))
            ?? type.GetMethod(nameof(ConcurrentBag<>.Add));
        return add is null ? null : new(clear, add);
    }

    internal sealed record Methods(MethodInfo Clear, MethodInfo Add);

    private sealed class Change(IEnumerable collection, Methods methods, object?[] before, object?[] after)
        : IFieldChange
    {
        public object Owner => collection;

        public FieldInfo? Field => null;

        public void Undo() => Refill(expected: after, wanted: before);

        public bool TryRedo()
        {
            Refill(expected: before, wanted: after);
            return true;
        }

        // Each removed item cancels one equal item, since a list may hold a value more than once.
        private static List<object?> Without(IEnumerable<object?> items, IEnumerable<object?> removed)
        {
            var counts = removed.CountBy(KeyOf, SameValue.Comparer).ToDictionary(SameValue.Comparer);
            var rest = new List<object?>();
            foreach (var item in items)
            {
                if (counts.GetValueOrDefault(KeyOf(item)) > 0)
                {
                    counts[KeyOf(item)]--;
                }
                else
                {
                    rest.Add(item);
                }
            }

            return rest;
        }

        private static object KeyOf(object? item) => item ?? DBNull.Value;

        private void Refill(object?[] expected, object?[] wanted)
        {
            var now = ItemsOf(collection);
            var removedSince = Without(expected, now);
            var addedSince = Without(now, expected);

            methods.Clear.Invoke(collection, null);
            foreach (var item in Without(wanted, removedSince).Concat(addedSince))
            {
                Add(item);
            }
        }

        private void Add(object? item)
        {
            if (collection is IDictionary dictionary && item is ValueType pair)
            {
                // Of two values for one key, the one that was set since counts.
                var type = pair.GetType();
                var key = type.GetProperty(nameof(KeyValuePair<,>.Key))!.GetValue(pair)!;
                dictionary[key] = type.GetProperty(nameof(KeyValuePair<,>.Value))!.GetValue(pair);
                return;
            }

            methods.Add.Invoke(collection, [item]);
        }
    }
}
