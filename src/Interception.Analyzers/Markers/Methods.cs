namespace Interception.Analyzers;

/// <summary>
/// Lists a class's methods and their other declarations, as the container's <c>MethodScanner</c> does.
/// </summary>
internal static class Methods
{
    /// <summary>
    /// The bodies that run on an object of the type, and its static methods. Those of the framework's base classes are
    /// left out.
    /// </summary>
    public static IEnumerable<IMethodSymbol> Of(INamedTypeSymbol type)
    {
        HashSet<IMethodSymbol>? overridden = null;
        foreach (var method in type.OwnLevels().SelectMany(level => level.GetMembers()).OfType<IMethodSymbol>())
        {
            if (!method.IsConstructor() && overridden?.Contains(method.OriginalDefinition) != true)
            {
                yield return method;
            }

            if (method.OverriddenMethod is { } replaced)
            {
                (overridden ??= new(Symbols.Comparer)).Add(replaced.OriginalDefinition);
            }
        }

        var contracts = type.TypeKind == TypeKind.Class ? type.OwnInterfaces() : [];
        foreach (var method in contracts.SelectMany(contract => contract.GetMembers()).OfType<IMethodSymbol>())
        {
            if (method.IsVirtual
                && !method.IsStatic
                && method.IsSame(type.FindImplementationForInterfaceMember(method)))
            {
                yield return method;
            }
        }
    }

    /// <summary>The interface methods that the method implements on an object of the type.</summary>
    public static IEnumerable<IMethodSymbol> ContractsOf(INamedTypeSymbol type, IMethodSymbol method)
    {
        if (method.ContainingType.TypeKind == TypeKind.Interface && (method.IsVirtual || method.IsAbstract))
        {
            return method.ExplicitInterfaceImplementations.IsEmpty ? [method] : method.ExplicitInterfaceImplementations;
        }

        return type.AllInterfaces.SelectMany(contract => contract.GetMembers(method.Name)).OfType<IMethodSymbol>()
            .Where(contract => type.FindImplementationForInterfaceMember(contract) is { } body
                && method.SelfAndOverridden().Any(body.IsSame))
            .Concat(method.ExplicitInterfaceImplementations);
    }

    /// <summary>Whether a marker on the class covers the method, or would if the method were not an accessor.</summary>
    public static bool IsPublicWork(IMethodSymbol method, bool implementsInterface) =>
        !method.IsStatic
        && (implementsInterface || IsPublicOfClass(method))
        && method.SelfAndOverridden().Last().ContainingType.SpecialType != SpecialType.System_Object
        && !IsDisposal(method)
        && (method.AssociatedSymbol is not null || !IsGenerated(method));

    private static bool IsPublicOfClass(IMethodSymbol method) =>
        method.DeclaredAccessibility == Accessibility.Public && method.ContainingType.TypeKind != TypeKind.Interface;

    private static bool IsDisposal(IMethodSymbol method) =>
        method.Parameters.IsEmpty
        && (method.ExplicitInterfaceImplementations.FirstOrDefault() ?? method).Name is "Dispose" or "DisposeAsync";

    private static bool IsGenerated(IMethodSymbol method) =>
        method.IsImplicitlyDeclared
        || method.Attribute(Symbols.CompilerServices, "CompilerGeneratedAttribute") is not null;
}
