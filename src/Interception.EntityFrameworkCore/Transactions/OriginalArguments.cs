using System.Reflection;

namespace Interception.EntityFrameworkCore;

/// <summary>The arguments that a call came with, for its replays. A fork would keep the method's <c>ref</c> and <c>out</c> values from the caller.</summary>
internal sealed class OriginalArguments(MethodInfo method, Arguments arguments)
{
    private readonly List<(int Position, object? Value)> _values =
        [.. method.GetParameters().Where(IsReadable).Select(parameter => (parameter.Position, arguments.Get<object?>(parameter.Position)))];

    public IEnumerable<object?> Values => _values.Select(argument => argument.Value);

    /// <summary>Whether the calls got equal arguments. A time-out gives each attempt its own token.</summary>
    public bool AreSameAs(OriginalArguments other) => Values.Zip(other.Values).All(pair => pair.First is CancellationToken || Equals(pair.First, pair.Second));

    public void Restore() => _values.ForEach(argument => arguments.Set(argument.Position, argument.Value));

    private static bool IsReadable(ParameterInfo parameter) =>
        !(parameter.ParameterType.IsByRef ? parameter.ParameterType.GetElementType()! : parameter.ParameterType).IsByRefLike;
}
