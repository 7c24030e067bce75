namespace Interception.Analyzers;

/// <summary>Spells types, members and attributes as the container's messages do.</summary>
internal static class Names
{
    /// <summary>A type without its namespace: <c>Repository&lt;Order&gt;</c>.</summary>
    public static string Short(ITypeSymbol type) => type switch
    {
        { TypeKind: TypeKind.Dynamic } => "object",
        { TypeKind: TypeKind.FunctionPointer } => "delegate*",
        IPointerTypeSymbol pointer => Short(pointer.PointedAtType) + "*",
        IArrayTypeSymbol array => $"{Short(array.ElementType)}[{new string(',', array.Rank - 1)}]",
        _ when type.NullableValue() is { } value => Short(value) + "?",
        _ when HasKeyword(type) => type.WithNullableAnnotation(NullableAnnotation.None).ToDisplayString(),
        INamedTypeSymbol named => named.Name + TypeArguments(named.TypeArguments),
        _ => type.Name,
    };

    /// <summary>A type with its namespace: <c>Shop.Repository&lt;Order&gt;</c>.</summary>
    public static string Full(INamedTypeSymbol type) =>
        $"{(type.ContainingType is { } outer ? Full(outer) : type.Namespace())}.{Short(type)}".TrimStart('.');

    /// <summary>A member with its class: <c>Shop.OrderService.Parse(ReadOnlySpan&lt;char&gt;)</c>.</summary>
    public static string Of(INamedTypeSymbol owner, ISymbol member) =>
        $"{Full(owner)}.{(member is IMethodSymbol method ? Signature(method) : member.Name)}";

    /// <summary>A method with its parameters' types: <c>Parse(ReadOnlySpan&lt;char&gt;)</c>.</summary>
    public static string Signature(IMethodSymbol method) =>
        $"{method.Name}{TypeArguments(method.TypeArguments)}({string.Join(", ", method.Parameters.Select(Parameter))})";

    /// <summary>An attribute as it is written: <c>[CatchError]</c>.</summary>
    public static string Attribute(INamedTypeSymbol type)
    {
        var suffix = type.Name.EndsWith(nameof(Attribute), StringComparison.Ordinal) ? nameof(Attribute).Length : 0;
        return $"[{type.Name.Substring(0, type.Name.Length - suffix)}{TypeArguments(type.TypeArguments)}]";
    }

    /// <summary>Markers with their places, guards first: <c>[Log] on the class and [Trace] on the method</c>.</summary>
    public static string OfMarkers(IEnumerable<Marker> markers, INamedTypeSymbol owner, ISymbol? member)
    {
        var guardsFirst = markers.OrderByDescending(marker => marker.IsGuard);
        return string.Join(" and ", guardsFirst.Select(marker => marker.Describe(owner, member)).Distinct());
    }

    private static bool HasKeyword(ITypeSymbol type) => type.SpecialType is
        SpecialType.System_Void or SpecialType.System_Object or SpecialType.System_String or SpecialType.System_Boolean
        or SpecialType.System_Char or SpecialType.System_Byte
        or SpecialType.System_Int16 or SpecialType.System_Int32 or SpecialType.System_Int64
        or SpecialType.System_Single or SpecialType.System_Double or SpecialType.System_Decimal;

    private static string Parameter(IParameterSymbol parameter) => parameter.RefKind switch
    {
        RefKind.None => "",
        RefKind.Out => "out ",
        RefKind.Ref => "ref ",
        _ => "in ",
    } + Short(parameter.Type);

    private static string TypeArguments(IReadOnlyList<ITypeSymbol> arguments) =>
        arguments.Count == 0 ? "" : $"<{string.Join(", ", arguments.Select(Short))}>";
}
