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

    internal Arguments(ParameterInfo[] parameters, Frame frame)
    {
        _parameters = parameters;
        _frame = frame;
    }

    /// <summary>The number of the method's parameters.</summary>
    public int Count => _parameters.Length;

    /// <summary>Reads an argument. For <c>ref</c> and <c>out</c> it is what the method left there, once the call has proceeded.</summary>
    /// <typeparam name="TArg">The argument's type, or any type that it can be cast to, such as <see cref="object"/>.</typeparam>
    /// <exception cref="InvalidCastException">The argument is not a <typeparamref name="TArg"/>.</exception>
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
    public IEnumerator<object?> GetEnumerator() => Enumerable.Range(0, Count).Select(_frame.GetArgument).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static string Describe(ParameterInfo parameter) => $"Parameter '{parameter.Name}' of {Names.Of(parameter.Member.DeclaringType!, parameter.Member)}";

    private static string Describe(object? value) => value is null ? "null" : $"a value of type {Names.Short(value.GetType())}";

    private ParameterInfo ParameterAt(int index) =>
        (uint)index < (uint)_parameters.Length
            ? _parameters[index]
            : throw new ArgumentOutOfRangeException(nameof(index), index, $"The method has {_parameters.Length} parameters.");
}
