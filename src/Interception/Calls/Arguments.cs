using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception;

/// <summary>
/// A call's arguments. All interceptors of the call share them, unless one uses <see cref="Invocation{T}.Fork"/>.
/// </summary>
[SuppressMessage("Naming", "CA1710", Justification = "The plural says that it is a collection.")]
public readonly struct Arguments : IReadOnlyCollection<object?>
{
    private readonly ParameterInfo[] _parameters;
    private readonly CallFrame _frame;
    private readonly Metadata _metadata;
    private readonly bool _hasVariables;

    internal Arguments(ParameterInfo[] parameters, CallFrame frame, Metadata metadata, bool hasVariables)
    {
        _parameters = parameters;
        _frame = frame;
        _metadata = metadata;
        _hasVariables = hasVariables;
    }

    /// <summary>The number of the method's parameters.</summary>
    public int Count => _parameters.Length;

    /// <summary>Those that are no ref structs.</summary>
    internal IEnumerable<object?> Readable =>
        _parameters
            .Where(parameter => !MethodShapes.IsRefStruct(parameter))
            .Select(parameter => parameter.Position)
            .Select(_frame.GetArgument);

    /// <summary>
    /// Reads an argument. For <c>ref</c> and <c>out</c> it is what the method left there, once the call has proceeded.
    /// </summary>
    /// <typeparam name="TArg">
    /// The argument's type, or any type that it can be cast to, such as <see cref="object"/>.
    /// </typeparam>
    /// <exception cref="InvalidCastException">The argument is not a <typeparamref name="TArg"/>.</exception>
    /// <exception cref="InvalidOperationException">It is a <c>Span&lt;T&gt;</c> or another ref struct.</exception>
    public TArg Get<TArg>(int index)
    {
        var parameter = ParameterAt(index);
        return _frame.GetArgument(index) switch
        {
            TArg value => value,
            null when default(TArg) is null => default!,
            var other => throw new InvalidCastException(
                $"{Describe(parameter)} holds {Describe(other)}, which is not a {Names.Short(typeof(TArg))}."),
        };
    }

    /// <summary>Reads the argument of the parameter that has this name on the real class.</summary>
    /// <exception cref="ArgumentException">The method has no such parameter.</exception>
    /// <inheritdoc cref="Get{TArg}(int)"/>
    public TArg Get<TArg>(string name) => Get<TArg>(IndexOf(name));

    /// <summary>
    /// Reads an argument by name, if the method has that parameter and its value is a <typeparamref name="TArg"/> that
    /// is not null.
    /// </summary>
    public bool TryGet<TArg>(string name, [NotNullWhen(true)] out TArg? value)
    {
        if (Find(name) is { } parameter
            && !MethodShapes.IsRefStruct(parameter)
            && _frame.GetArgument(parameter.Position) is TArg found)
        {
            value = found;
            return true;
        }

        value = default;
        return false;
    }

    /// <summary>Replaces the argument of the parameter that has this name on the real class.</summary>
    /// <exception cref="ArgumentException">
    /// The method has no such parameter, or it cannot take <paramref name="value"/>.
    /// </exception>
    public void Set<TArg>(string name, TArg value) => Set(IndexOf(name), value);

    /// <summary>
    /// Replaces an argument for the inner interceptors and the method. For <c>ref</c> and <c>out</c> the caller gets it
    /// too.
    /// </summary>
    /// <exception cref="ArgumentException">The parameter cannot take <paramref name="value"/>.</exception>
    /// <exception cref="InvalidOperationException">It takes a <c>Span&lt;T&gt;</c> or another ref struct.</exception>
    public void Set<TArg>(int index, TArg value)
    {
        var parameter = ParameterAt(index);
        var type = MethodShapes.ValueTypeOf(parameter);
        object? boxed = value;
        if (!Types.CanHold(type, boxed))
        {
            throw new ArgumentException(
                $"{Describe(parameter)} is of type {Names.Short(type)}, and cannot be set to {Describe(boxed)}.",
                nameof(value));
        }

        _frame.SetArgument(index, boxed);
    }

    /// <summary>
    /// The arguments as <c>[Log]</c> writes them: <c>user: ann, password: ***</c>. It leaves out tokens and <c>out</c>
    /// parameters.
    /// </summary>
    public string Format()
    {
        var arguments = this;
        var inputs = _parameters
            .Where(parameter => !MethodShapes.IsOut(parameter))
            .Where(parameter => parameter.ParameterType != typeof(CancellationToken));
        var texts = inputs.Select(parameter => $"{parameter.Name}: {arguments.Format(parameter.Position)}");
        return string.Join(", ", texts);
    }

    /// <summary>
    /// One argument as a short line of text, or <c>***</c> if it is or contains something
    /// <see cref="SensitiveAttribute"/>.
    /// </summary>
    public string Format(int index) =>
        _parameters.ElementAtOrDefault(index) is { } parameter && MethodShapes.IsRefStruct(parameter)
        ? Names.Short(MethodShapes.ValueTypeOf(parameter))
        : LogText.Of(Get<object?>(index), _metadata.ParameterSpan[index]);

    /// <summary>Reads the arguments in order.</summary>
    /// <exception cref="InvalidOperationException">One is a <c>Span&lt;T&gt;</c> or another ref struct.</exception>
    public IEnumerator<object?> GetEnumerator() => Enumerable.Range(0, Count).Select(Get<object?>).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static string Describe(ParameterInfo parameter) =>
        $"Parameter '{parameter.Name}' of {Names.Of(parameter.Member.DeclaringType!, parameter.Member)}";

    private static string Describe(object? value) =>
        value is null ? "null" : $"a value of type {Names.Short(value.GetType())}";

    private ParameterInfo? Find(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return Array.Find(_parameters, parameter => parameter.Name == name);
    }

    private int IndexOf(string name)
    {
        if (Find(name) is { } found)
        {
            return found.Position;
        }

        var known = _parameters is []
            ? "none"
            : string.Join(", ", _parameters.Select(parameter => $"'{parameter.Name}'"));
        throw new ArgumentException(
            $"The method has no parameter '{name}'. It has {known}. Use TryGet for one that only some methods have.",
            nameof(name));
    }

    private ParameterInfo ParameterAt(int index)
    {
        if ((uint)index >= (uint)_parameters.Length)
        {
            throw new ArgumentOutOfRangeException(
                nameof(index), index, $"The method has {_parameters.Length} parameters.");
        }

        var parameter = _parameters[index];
        if (_hasVariables && MethodShapes.IsRefStruct(parameter))
        {
            var message = $"{Describe(parameter)} is a {Names.Short(MethodShapes.ValueTypeOf(parameter))}. "
                + "A ref struct passes through to the method, "
                + "and no interceptor can read or replace it. Skip parameters whose type IsByRefLike, "
                + "or put [NoIntercept] on the method.";
            throw ArgumentReaders.Unreadable(new(message), _frame);
        }

        return parameter;
    }
}
