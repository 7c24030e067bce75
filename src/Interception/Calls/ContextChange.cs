using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// The <see cref="AsyncLocal{T}"/> values that some code has set, as the difference between two contexts.
/// </summary>
internal sealed class ContextChange(ExecutionContext before, ExecutionContext after)
{
    private IEnumerable<object> Locals => RuntimeInternals.LocalsOf(before).Union(RuntimeInternals.LocalsOf(after));

    public void Replay()
    {
        if (ExecutionContext.Capture() == before || !Locals.Any())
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

    public IEnumerable<(object Local, object? Value)> Differences() =>
        from local in Locals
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
}
