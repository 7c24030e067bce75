using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception;

/// <summary>
/// Passes the argument through a pipe just before the method. Several run in written order. Use it as it is, or derive
/// from it to add settings.
/// </summary>
/// <typeparam name="TPipe">
/// An <see cref="IPipe{T}"/> for the parameter's type. It comes from the scope that owns the service: under its own
/// registration if it has one, and otherwise once per scope.
/// </typeparam>
[AttributeUsage(AttributeTargets.Parameter, AllowMultiple = true)]
public class PipeAttribute<
    [DynamicallyAccessedMembers(
        DynamicallyAccessedMemberTypes.PublicConstructors | DynamicallyAccessedMemberTypes.Interfaces)] TPipe>
    : MarkerAttribute
    where TPipe : class
{
    /// <summary>Takes the place <see cref="MarkerOrder.Pipe"/>, inside all other markers.</summary>
    public PipeAttribute() => Order = MarkerOrder.Pipe;

    /// <inheritdoc/>
    protected sealed override void Configure(MarkerContext context)
    {
        if (context.Parameter is not { } parameter)
        {
            context.Refuse("a pipe works on one parameter", "Put it on the parameter.");
        }
        else if (MethodShapes.IsRefStruct(parameter))
        {
            context.Refuse(
                $"'{parameter.Name}' is a ref struct, which no pipe can read",
                "Take the pipe off, or change the parameter's type.");
        }
        else if (MethodShapes.IsOut(parameter))
        {
            context.Refuse(
                $"'{parameter.Name}' is an out parameter, which has no value to pass through a pipe",
                "Take the pipe off.");
        }
        else if (ValueTypeFor(parameter, context) is { } type)
        {
            var pipeContext = new PipeContext(parameter, context.Metadata.Parameters[parameter.Position]);
            context.Use<TPipe>(AdapterFor(type, pipeContext));
        }
    }

    // The interceptor is made through the pipe's own interface. A native program has code for that even if the value is
    // a struct, which it may not have for a type made by MakeGenericType.
    [DynamicDependency(nameof(IPipe<>.Adapter), typeof(IPipe<>))]
    private static Func<object, IMethodInterceptor> AdapterFor(Type value, PipeContext context)
    {
        var contract = typeof(TPipe).GetInterfaces().Append(typeof(TPipe)).First(candidate =>
            Types.Definition(candidate) == typeof(IPipe<>) && candidate.GenericTypeArguments[0] == value);
        var adapter = contract.GetMethod(nameof(IPipe<>.Adapter), MethodScanner.Declared)!;
        return (Func<object, IMethodInterceptor>)adapter.Invoke(null, [context])!;
    }

    private static Type? ValueTypeFor(ParameterInfo parameter, MarkerContext context)
    {
        var type = MethodShapes.ValueTypeOf(parameter);
        var taken = GenericContracts.ArgumentsOf(typeof(TPipe), typeof(IPipe<>));
        var underlying = Nullable.GetUnderlyingType(type);
        var match = taken.Contains(type) ? type : taken.Find(candidate => candidate == underlying);
        if (match is null)
        {
            var (pipe, wanted) = (Names.Short(typeof(TPipe)), Names.Short(type));
            var fact = taken.Count == 0
                ? "is not a pipe"
                : $"is a pipe for {string.Join(" and ", taken.Select(Names.Short))}";
            context.Refuse(
                $"{pipe} {fact}, and '{parameter.Name}' is of type {wanted}",
                $"Have {pipe} implement IPipe<{wanted}>, or change the parameter's type.");
        }

        return match;
    }
}
