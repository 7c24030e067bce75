using System.Reflection;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The arguments that a call came with, to put back before a replay. Replaying a fork of the call would not do, since
/// the caller would not get the method's <c>ref</c> and <c>out</c> values.
/// </summary>
internal sealed class OriginalArguments(MethodInfo method, Arguments arguments)
{
    private readonly List<(int Position, object? Value)> _values =
    [
        .. method.GetParameters()
            .Where(parameter => !MethodShapes.IsRefStruct(parameter))
            .Select(parameter => (parameter.Position, arguments.Get<object?>(parameter.Position))),
    ];

    public IEnumerable<object?> Values => _values.Select(argument => argument.Value);

    /// <summary>
    /// Whether two calls got equal arguments. Tokens are ignored, since a time-out gives each attempt its own.
    /// </summary>
    public bool AreSameAs(OriginalArguments other) =>
        Values.Zip(other.Values).All(pair => pair.First is CancellationToken || Equals(pair.First, pair.Second));

    public void Restore() => _values.ForEach(argument => arguments.Set(argument.Position, argument.Value));
}
