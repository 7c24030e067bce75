namespace Interception.Analyzers;

/// <summary>Small questions about the compiler's symbols.</summary>
internal static class Symbols
{
    public const string CompilerServices = "System.Runtime.CompilerServices";

    public static SymbolEqualityComparer Comparer => SymbolEqualityComparer.Default;

    public static bool IsSame(this ISymbol? one, ISymbol? other) =>
        Comparer.Equals(one?.OriginalDefinition, other?.OriginalDefinition);

    public static bool IsInSource(this ISymbol symbol) =>
        symbol.Locations is { IsEmpty: false } places && places[0].IsInSource;

    public static bool Is(this ITypeSymbol? type, string @namespace, string name) =>
        type?.Name == name && type.ContainingType is null && type.Namespace() == @namespace;

    public static string Namespace(this ISymbol symbol) => symbol.ContainingNamespace switch
    {
        null or { IsGlobalNamespace: true } => "",
        { ContainingNamespace.IsGlobalNamespace: true } outermost => outermost.Name,
        var inner => $"{inner.Namespace()}.{inner.Name}",
    };

    public static bool IsOrImplements(this ITypeSymbol? type, string @namespace, string name) =>
        type is not null
        && (type.Is(@namespace, name) || type.AllInterfaces.Any(contract => contract.Is(@namespace, name)));

    public static AttributeData? Attribute(this ISymbol symbol, string @namespace, string name) =>
        symbol.GetAttributes().FirstOrDefault(attribute => attribute.AttributeClass.Is(@namespace, name));

    public static object? Setting(this AttributeData attribute, string name)
    {
        var value = attribute.NamedArguments.FirstOrDefault(setting => setting.Key == name).Value;
        return value.Kind == TypedConstantKind.Array ? null : value.Value;
    }

    /// <summary>The <c>T</c> of a <c>Nullable&lt;T&gt;</c>. Null for any other type.</summary>
    public static ITypeSymbol? NullableValue(this ITypeSymbol type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable
            ? nullable.TypeArguments[0]
            : null;

    public static IEnumerable<INamedTypeSymbol> SelfAndBases(this INamedTypeSymbol? type)
    {
        for (; type is not null; type = type.BaseType)
        {
            yield return type;
        }
    }

    /// <summary>The type, then its base classes up to the first that belongs to the framework.</summary>
    public static IEnumerable<INamedTypeSymbol> OwnLevels(this INamedTypeSymbol? type) =>
        type.SelfAndBases().TakeWhile(level => !Library.IsFramework(level.ContainingAssembly));

    /// <summary>The type's interfaces, without those that belong to the framework.</summary>
    public static IEnumerable<INamedTypeSymbol> OwnInterfaces(this INamedTypeSymbol type) =>
        type.AllInterfaces.Where(contract => !Library.IsFramework(contract.ContainingAssembly));

    public static bool IsConstructor(this IMethodSymbol method) =>
        method.MethodKind is MethodKind.Constructor or MethodKind.StaticConstructor;

    /// <summary>The method, then those that it overrides.</summary>
    public static IEnumerable<IMethodSymbol> SelfAndOverridden(this IMethodSymbol? method)
    {
        for (; method is not null; method = method.OverriddenMethod)
        {
            yield return method;
        }
    }

    /// <summary>Every type in a namespace or a type, at any depth.</summary>
    public static IEnumerable<INamedTypeSymbol> AllTypes(this INamespaceOrTypeSymbol container) =>
        container.GetTypeMembers().SelectMany(type => type.AllTypes().Prepend(type))
            .Concat((container as INamespaceSymbol)?.GetNamespaceMembers().SelectMany(AllTypes) ?? []);
}
