using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception;

/// <summary>Everything that the library needs of the runtime and cannot get through its public API.</summary>
internal static class RuntimeInternals
{
    private const BindingFlags Fields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly PrivateMembers Runtime = new(typeof(ExecutionContext).Assembly, "System");
    private static readonly Lazy<FieldInfo> LocalValues = new(FindLocalValues);
    private static readonly Lazy<Func<Task?>> CurrentTask = new(FindCurrentTask);

    /// <summary>
    /// Whether this thread is inside the delegate of a task, as of <c>Task.Run</c>, and not in what continues after
    /// one.
    /// </summary>
    /// <remarks>
    /// An await clears the current task. But a runtime-async method goes on inside the task that it has awaited, once
    /// that has ended.
    /// </remarks>
    public static bool IsInsideTask => Task.CurrentId is not null && CurrentTask.Value() is { IsCompleted: false };

    /// <summary>The <see cref="AsyncLocal{T}"/> objects that have a value in the context.</summary>
    public static IEnumerable<object> LocalsOf(ExecutionContext context) => KeysOf(LocalValues.Value.GetValue(context));

    [DynamicDependency("get_InternalCurrent", typeof(Task))]
    private static Func<Task?> FindCurrentTask() =>
        Runtime.Method(typeof(Task), "get_InternalCurrent").CreateDelegate<Func<Task?>>();

    // A field that is still there may hold something else, so it has to show a local that is known to be set.
    [DynamicDependency("m_localValues", typeof(ExecutionContext))]
    [DynamicDependency(
        DynamicallyAccessedMemberTypes.NonPublicNestedTypes,
        "System.Threading.AsyncLocalValueMap",
        "System.Private.CoreLib")]
    [DynamicDependency(nameof(KeyValuePair<,>.Key), typeof(KeyValuePair<,>))]
    [DynamicDependency(nameof(AsyncLocal<>.Value), typeof(AsyncLocal<>))]
    private static FieldInfo FindLocalValues()
    {
        var field = Runtime.Field(typeof(ExecutionContext), "m_localValues");
        var probe = new AsyncLocal<object?> { Value = field };
        var context = ExecutionContext.Capture();
        probe.Value = null;

        var isReadable = context is null || KeysOf(field.GetValue(context)).Contains(probe);
        return isReadable ? field : throw Runtime.Changed($"{nameof(ExecutionContext)}.{field.Name}");
    }

    // By its size, the map keeps its pairs in fields of their own or in an array, or is a dictionary.
    private static IEnumerable<object> KeysOf(object? map)
    {
        if (map is null)
        {
            return [];
        }

        if (map is IDictionary dictionary)
        {
            return dictionary.Keys.Cast<object>();
        }

        var pairs = map.GetType().GetFields(Fields)
            .Select(field => field.GetValue(map))
            .SelectMany(value => (value as Array)?.Cast<object?>() ?? [value]);
        var keys = pairs.Select(pair => pair?.GetType().GetProperty(nameof(KeyValuePair<,>.Key))?.GetValue(pair));
        return keys.OfType<object>();
    }
}
