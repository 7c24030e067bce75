using System.Reflection;

namespace Interception.Resilience;

/// <summary>What the calls of one method need to know of it, worked out when its class is planned.</summary>
internal sealed class MarkedMethod
{
    private readonly int[] _tokenPositions;

    public MarkedMethod(MarkerContext context)
    {
        var parameters = context.Method.GetParameters();
        var inputs = Array.FindAll(parameters, parameter => !IsWrittenBack(parameter));
        Name = $"{context.TargetType.Name.Split('`')[0]}.{context.Method.Name}";
        HasOwnMarker = context.Source is { Level: MetadataLevel.Method, Origin: not MetadataOrigin.Rule };
        HasVariables = inputs.Length < parameters.Length;
        TokenPosition = Array.FindLast(inputs, parameter => TypeOf(parameter) == typeof(CancellationToken))?.Position;
        ReadablePositions = [.. parameters.Where(parameter => !TypeOf(parameter).IsByRefLike).Select(parameter => parameter.Position)];
        _tokenPositions = [.. inputs.Where(MayHoldToken).Select(parameter => parameter.Position)];
    }

    /// <summary>As in <c>Payments.ChargeAsync</c>.</summary>
    public string Name { get; }

    /// <summary>Whether the marker was written for this method, and does not come from its class or a rule.</summary>
    public bool HasOwnMarker { get; }

    /// <summary>Whether it has <c>ref</c> or <c>out</c> parameters.</summary>
    public bool HasVariables { get; }

    /// <summary>The parameter that <see cref="Invocation{T}.CancellationToken"/> reads, if there is one.</summary>
    public int? TokenPosition { get; }

    /// <summary>The parameters that are no ref structs.</summary>
    public int[] ReadablePositions { get; }

    public static bool IsWrittenBack(ParameterInfo parameter) => parameter.ParameterType.IsByRef && (parameter.IsOut || !parameter.IsIn);

    public static Type TypeOf(ParameterInfo parameter) =>
        parameter.ParameterType.IsByRef ? parameter.ParameterType.GetElementType()! : parameter.ParameterType;

    /// <summary>Every token that the caller has passed.</summary>
    public CancellationToken[] TokensIn(Arguments arguments) =>
        _tokenPositions is [] ? [] : Array.ConvertAll(_tokenPositions, position => arguments.Get<CancellationToken?>(position) ?? default);

    private static bool MayHoldToken(ParameterInfo parameter) =>
        TypeOf(parameter) == typeof(CancellationToken) || TypeOf(parameter) == typeof(CancellationToken?);
}
