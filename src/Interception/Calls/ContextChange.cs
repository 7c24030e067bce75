using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>The <see cref="AsyncLocal{T}"/> values that some code has set, as the difference between two contexts.</summary>
internal sealed class ContextChange(ExecutionContext before, ExecutionContext after)
{
    private const BindingFlags Fields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly FieldInfo? LocalValues = typeof(ExecutionContext).GetField("m_localValues", Fields);

    public void Replay()
    {
        if (ExecutionContext.Capture() == before || !LocalsOf(before).Concat(LocalsOf(after)).Any())
        {
            ExecutionContext.Restore(after);
        }
        else
        {
            // An interceptor has set values of its own, such as an Activity, and those must not outlive the call.
            Apply(except: []);
        }
    }

    /// <summary>Sets the changed values one by one in the current context.</summary>
    public void Apply(List<object> except)
    {
        foreach (var (local, value) in Differences().Where(difference => !except.Contains(difference.Local)))
        {
            ValueOf(local).SetValue(local, value);
        }
    }

    /// <summary>The runtime has no public way to list a context's locals, so they are found by reflection.</summary>
    public IEnumerable<(object Local, object? Value)> Differences() =>
        from local in LocalsOf(before).Union(LocalsOf(after))
        let value = ValueOf(local)
        let changed = Read(after, local, value)
        let original = Read(before, local, value)
        where value.PropertyType.IsValueType ? !Equals(changed, original) : changed != original
        select (local, changed);

    private static PropertyInfo ValueOf(object local) => local.GetType().GetProperty(nameof(AsyncLocal<>.Value))!;

    private static object? Read(ExecutionContext context, object local, PropertyInfo value)
    {
        var result = new StrongBox<object?>();
        ExecutionContext.Run(context, _ => result.Value = value.GetValue(local), null);
        return result.Value;
    }

    // By its size, the map keeps its pairs in fields of their own or in an array, or is a dictionary.
    private static IEnumerable<object> LocalsOf(ExecutionContext context) => LocalValues?.GetValue(context) switch
    {
        null => [],
        IDictionary many => many.Keys.Cast<object>(),
        var few => few.GetType().GetFields(Fields)
            .Select(field => field.GetValue(few))
            .SelectMany(value => (value as Array)?.Cast<object?>() ?? [value])
            .Select(pair => pair?.GetType().GetProperty(nameof(KeyValuePair<,>.Key))?.GetValue(pair))
            .OfType<object>(),
    };
}
