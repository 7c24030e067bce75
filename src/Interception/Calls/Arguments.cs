using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception;

/// <summary>A call's arguments. All steps of the call share them, unless one uses <see cref="Invocation{T}.Fork"/>.</summary>
[SuppressMessage("Naming", "CA1710", Justification = "The plural says that it is a collection.")]
public readonly struct Arguments : IReadOnlyCollection<object?>
{
    private readonly ParameterInfo[] _parameters;
    private readonly Frame _frame;
    private readonly bool _hasVariables;

    internal Arguments(ParameterInfo[] parameters, Frame frame, bool hasVariables)
    {
        _parameters = parameters;
        _frame = frame;
        _hasVariables = hasVariables;
    }

    /// <summary>The number of the method's parameters.</summary>
    public int Count => _parameters.Length;

    /// <summary>Those that are no ref structs.</summary>
    internal IEnumerable<object?> Readable =>
        _parameters.Where(parameter => !MethodShapes.IsRefStruct(parameter)).Select(parameter => parameter.Position).Select(_frame.GetArgument);

    /// <summary>Reads an argument. For <c>ref</c> and <c>out</c> it is what the method left there, once the call has proceeded.</summary>
    /// <typeparam name="TArg">The argument's type, or any type that it can be cast to, such as <see cref="object"/>.</typeparam>
    /// <exception cref="InvalidCastException">The argument is not a <typeparamref name="TArg"/>.</exception>
    /// <exception cref="InvalidOperationException">It is a <c>Span&lt;T&gt;</c> or another ref struct.</exception>
    public TArg Get<TArg>(int index)
    {
        var parameter = ParameterAt(index);
        return _frame.GetArgument(index) switch
        {
            TArg value => value,
            null when default(TArg) is null => default!,
            var other => throw new InvalidCastException($"{Describe(parameter)} holds {Describe(other)}, which is not a {Names.Short(typeof(TArg))}."),
        };
    }

    /// <summary>Replaces an argument for the steps further in. For <c>ref</c> and <c>out</c> the caller gets it too.</summary>
    /// <exception cref="ArgumentException">The parameter cannot hold <paramref name="value"/>.</exception>
    /// <exception cref="InvalidOperationException">It takes a <c>Span&lt;T&gt;</c> or another ref struct.</exception>
    public void Set<TArg>(int index, TArg value)
    {
        var parameter = ParameterAt(index);
        var type = MethodShapes.ValueTypeOf(parameter);
        object? boxed = value;
        if (!Types.CanHold(type, boxed))
        {
            throw new ArgumentException($"{Describe(parameter)} is of type {Names.Short(type)}, and cannot be set to {Describe(boxed)}.", nameof(value));
        }

        _frame.SetArgument(index, boxed);
    }

    /// <summary>Reads the arguments in order.</summary>
    /// <exception cref="InvalidOperationException">One is a <c>Span&lt;T&gt;</c> or another ref struct.</exception>
    public IEnumerator<object?> GetEnumerator() => Enumerable.Range(0, Count).Select(Get<object?>).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static string Describe(ParameterInfo parameter) => $"Parameter '{parameter.Name}' of {Names.Of(parameter.Member.DeclaringType!, parameter.Member)}";

    private static string Describe(object? value) => value is null ? "null" : $"a value of type {Names.Short(value.GetType())}";

    private ParameterInfo ParameterAt(int index)
    {
        if ((uint)index >= (uint)_parameters.Length)
        {
            throw new ArgumentOutOfRangeException(nameof(index), index, $"The method has {_parameters.Length} parameters.");
        }

        var parameter = _parameters[index];
        if (_hasVariables && MethodShapes.IsRefStruct(parameter))
        {
            throw new InvalidOperationException(
                $"{Describe(parameter)} is a {Names.Short(MethodShapes.ValueTypeOf(parameter))}. A ref struct passes through to the method, "
                + "and no interceptor can read or replace it. Skip parameters whose type IsByRefLike, or put [NoIntercept] on the method.");
        }

        return parameter;
    }
}
