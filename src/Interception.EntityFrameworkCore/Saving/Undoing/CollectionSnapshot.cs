using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;

namespace Interception.EntityFrameworkCore;

/// <summary>The items of a list, set, dictionary or queue, which can be put back into the same instance.</summary>
internal sealed class CollectionSnapshot(IEnumerable collection, CollectionSnapshot.Methods methods)
{
    private static readonly ConcurrentDictionary<Type, Methods?> MethodsByType = new();

    private readonly object?[] _before = ItemsOf(collection);

    /// <summary>Returns null for a value that is no such collection.</summary>
    public static CollectionSnapshot? Of(object? value)
    {
        if (value is not IEnumerable collection || value is string or Array or IList { IsReadOnly: true })
        {
            return null;
        }

        return MethodsByType.GetOrAdd(value.GetType(), FindMethods) is { } methods ? new(collection, methods) : null;
    }

    /// <summary>Adds a step that takes back what has changed so far. It keeps what others change before it runs.</summary>
    public void AddUndoSteps(List<Action> steps)
    {
        var left = ItemsOf(collection);
        if (!left.SequenceEqual(_before, SameValue.Comparer))
        {
            steps.Add(() => Refill(left));
        }
    }

    private static object?[] ItemsOf(IEnumerable collection) => collection is ICollection { Count: 0 } ? [] : [.. collection];

    // Only the framework's own collections: enumerating another may load it, and filling it may do anything.
    private static Methods? FindMethods(Type type)
    {
        if (type.Namespace is not ("System.Collections.Generic" or "System.Collections.Concurrent" or "System.Collections.ObjectModel"))
        {
            return null;
        }

        if (type.GetMethod(nameof(Queue<>.Clear), Type.EmptyTypes) is not { } clear)
        {
            return null;
        }

        var contract = Array.Find(type.GetInterfaces(), contract => contract.IsGenericType && contract.GetGenericTypeDefinition() == typeof(ICollection<>));
        var add = contract?.GetMethod(nameof(ICollection<>.Add)) ?? type.GetMethod(nameof(Queue<>.Enqueue)) ?? type.GetMethod(nameof(ConcurrentBag<>.Add));
        return add is null ? null : new(clear, add);
    }

    private void Refill(object?[] left)
    {
        var now = ItemsOf(collection);
        var removedSince = left.Except(now, SameValue.Comparer).ToHashSet(SameValue.Comparer);
        var addedSince = now.Except(left, SameValue.Comparer).Except(_before, SameValue.Comparer);
        object?[] items = [.. _before.Where(item => !removedSince.Contains(item)), .. addedSince];

        methods.Clear.Invoke(collection, null);
        foreach (var item in items)
        {
            methods.Add.Invoke(collection, [item]);
        }
    }

    internal sealed record Methods(MethodInfo Clear, MethodInfo Add);
}
