using System.Diagnostics;
using System.Reflection;
using Invoker = System.Reflection.MethodInvoker;

namespace Interception.EntityFrameworkCore;

/// <summary>A tracker's method whose signature has been checked.</summary>
/// <param name="method">The method.</param>
/// <param name="entityTypes">The tracker's entity types that the method can take.</param>
[StackTraceHidden]
internal sealed class HookMethod(ScannedMethod method, Type[] entityTypes)
{
    private readonly HookArgument[] _arguments = Array.ConvertAll(method.Info.GetParameters(), ArgumentFor);
    private Binding? _binding;

    public ScannedMethod Declaration => method;

    public bool TakesChange => _arguments.AsSpan().Contains(HookArgument.Change);

    public bool TakesUnchanged { get; } =
        method.Metadata.GetAll<PreAttribute>().Any(use => use.Events.HasFlag(EntityEvent.Unchanged));

    public static HookArgument ArgumentFor(ParameterInfo parameter) =>
        parameter.ParameterType == typeof(EntityChange) ? HookArgument.Change
        : parameter.ParameterType == typeof(CancellationToken) ? HookArgument.Token
        : HookArgument.Entity;

    /// <summary>The nearest attribute by which the method runs for this event, or null if it does not.</summary>
    public TAttribute? UseFor<TAttribute>(Type entityType, EntityEvent happened)
        where TAttribute : class, IHookAttribute =>
        Array.Exists(entityTypes, tracked => tracked.IsAssignableFrom(entityType))
            ? method.Metadata.GetAll<TAttribute>().FirstOrDefault(use => use.Events.HasFlag(happened))
            : null;

    public object?[] Bind(object entity, EntityChange? change, CancellationToken token)
    {
        var values = new object?[_arguments.Length];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = _arguments[i] switch
            {
                HookArgument.Entity => entity,
                HookArgument.Change => change,
                _ => token,
            };
        }

        return values;
    }

    public ValueTask InvokeAsync(object tracker, object?[] values)
    {
        var binding = _binding;
        if (binding?.Type != tracker.GetType())
        {
            _binding = binding = new Binding(tracker.GetType(), Invoker.Create(DeclarationOn(tracker)));
        }

        return binding.Invoker.Invoke(tracker, values.AsSpan()) switch
        {
            Task task => new ValueTask(task),
            ValueTask task => task,
            _ => default,
        };
    }

    public override string ToString() => Names.Of(method.Class.Type, method.Info);

    // A forwarding proxy may have nothing of the class but its interfaces.
    private MethodInfo DeclarationOn(object tracker)
    {
        var declarations = method.Method.IsInterfaceOnly ? method.Method.Implements : method.Method.Declarations;
        return declarations.FirstOrDefault(declaration => declaration.DeclaringType!.IsInstanceOfType(tracker))
            ?? throw new InvalidOperationException(
                $"The hook {this} cannot be reached: the container gives a proxy that has only the class's interfaces. "
                    + "Register the tracker as itself.");
    }

    private sealed record Binding(Type Type, Invoker Invoker);
}
