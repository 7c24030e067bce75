using System.Collections.Immutable;
using System.Reflection;
using Microsoft.Extensions.Logging;

namespace Interception.Resilience;

/// <summary>
/// The facts about one marked method that each of its calls needs, worked out once when its class is planned.
/// </summary>
internal sealed class MarkedMethod
{
    private readonly int[] _tokenPositions;
    private readonly ParameterInfo[] _streamParameters;
    private readonly (MemberInfo WrittenOn, string Method)? _interfaceMarker;
    private ImmutableHashSet<Delegate> _warned = [];

    public MarkedMethod(MarkerContext context)
    {
        var parameters = context.Method.GetParameters();
        var inputs = Array.FindAll(parameters, parameter => !IsWrittenBack(parameter));
        Name = $"{context.TargetType.Name.Split('`')[0]}.{context.Method.Name}";
        HasOwnMarker = context.Source is { Level: MetadataLevel.Method, Origin: not MetadataOrigin.Rule };
        HasRefOrOut = inputs.Length < parameters.Length;
        TokenPosition = Array.FindLast(inputs, parameter => TypeOf(parameter) == typeof(CancellationToken))?.Position;
        var readable = parameters.Where(parameter => !TypeOf(parameter).IsByRefLike);
        ReadablePositions = [.. readable.Select(parameter => parameter.Position)];
        _tokenPositions = [.. inputs.Where(MayHoldToken).Select(parameter => parameter.Position)];
        _streamParameters = Array.FindAll(parameters, MayHoldStream);

        // An explicit implementation's name starts with its interface's.
        _interfaceMarker = context.Source.Origin == MetadataOrigin.Interface
            ? (context.Source.WrittenOn!, context.Method.Name.Split('.')[^1])
            : null;
    }

    /// <summary>The class and the method, for messages: <c>Payments.ChargeAsync</c>.</summary>
    public string Name { get; }

    /// <summary>Whether the marker was written for this method, and does not come from its class or a rule.</summary>
    public bool HasOwnMarker { get; }

    /// <summary>Whether the method has <c>ref</c> or <c>out</c> parameters.</summary>
    public bool HasRefOrOut { get; }

    /// <summary>The parameter that <see cref="Invocation{T}.CancellationToken"/> reads, if there is one.</summary>
    public int? TokenPosition { get; }

    /// <summary>The positions of the parameters whose values can be saved, which is all but ref structs.</summary>
    public int[] ReadablePositions { get; }

    public static bool IsWrittenBack(ParameterInfo parameter) =>
        parameter.ParameterType.IsByRef && (parameter.IsOut || !parameter.IsIn);

    public static Type TypeOf(ParameterInfo parameter) =>
        parameter.ParameterType.IsByRef ? parameter.ParameterType.GetElementType()! : parameter.ParameterType;

    /// <summary>Every token that the caller has passed.</summary>
    public CancellationToken[] TokensIn(Arguments arguments) => _tokenPositions is []
        ? []
        : Array.ConvertAll(_tokenPositions, position => arguments.Get<CancellationToken?>(position) ?? default);

    /// <summary>Every stream that the caller has passed, with its present position.</summary>
    public StreamArgument[] StreamsIn(Arguments arguments)
    {
        StreamArgument[] streams = [];
        foreach (var parameter in _streamParameters)
        {
            if (arguments.Get<object?>(parameter.Position) is Stream stream)
            {
                streams = [.. streams, new(stream, parameter.Name ?? "")];
            }
        }

        return streams;
    }

    /// <summary>
    /// Whether this method and <paramref name="other"/> implement the same method of an interface and get their marker
    /// from there, as a decorator and the object that it wraps do.
    /// </summary>
    public bool SharesInterfaceMarkerWith(MarkedMethod other) =>
        _interfaceMarker is not null && _interfaceMarker == other._interfaceMarker;

    /// <summary>Writes a log entry, unless one of its kind has been written for this method.</summary>
    /// <param name="logs">The application's logging, if it has any.</param>
    /// <param name="entry">
    /// A method of <see cref="ResilienceLog"/> that takes the method's name and <paramref name="detail"/>.
    /// </param>
    /// <param name="detail">What else the entry names.</param>
    public void WarnOnce(ILoggerFactory? logs, Action<ILogger, string, string> entry, string detail)
    {
        if (ImmutableInterlocked.Update(ref _warned, static (warned, added) => warned.Add(added), entry))
        {
            Warn(logs, entry, detail);
        }
    }

    private static bool MayHoldStream(ParameterInfo parameter) =>
        !parameter.IsOut
        && TypeOf(parameter) is { IsByRefLike: false } type
        && (type.IsGenericParameter || type.IsAssignableTo(typeof(Stream)) || type.IsAssignableFrom(typeof(Stream)));

    private static bool MayHoldToken(ParameterInfo parameter) =>
        TypeOf(parameter) == typeof(CancellationToken) || TypeOf(parameter) == typeof(CancellationToken?);

    private void Warn(ILoggerFactory? logs, Action<ILogger, string, string> entry, string detail) =>
        ResilienceLog.Write(logs, logger => entry(logger, Name, detail));
}
