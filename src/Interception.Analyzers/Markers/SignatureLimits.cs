using Limit = (string Id, string Cause, string Fix);

namespace Interception.Analyzers;

/// <summary>
/// Finds what keeps a method from being intercepted, in the order of the container's <c>SignatureCheck</c>.
/// </summary>
internal static class SignatureLimits
{
    private const string Tasks = "System.Threading.Tasks";

    public static bool IsPrivate(IMethodSymbol method) =>
        method.DeclaredAccessibility == Accessibility.Private && method.ExplicitInterfaceImplementations.IsEmpty;

    public static bool IsTask(ITypeSymbol type) => type.Is(Tasks, "Task") || type.Is(Tasks, "ValueTask");

    /// <param name="method">The method.</param>
    /// <param name="isWoven">Whether its class is woven. That counts only for a private method.</param>
    public static Limit? Find(IMethodSymbol method, bool isWoven) => method switch
    {
        { IsStatic: true } => Wording.StaticMethod,
        _ when IsPrivate(method) && !isWoven => Wording.PrivateMethod,
        { ContainingType.TypeKind: TypeKind.Interface, IsVirtual: false, IsAbstract: false }
            when method.ExplicitInterfaceImplementations.IsEmpty => Wording.SealedInInterface,
        _ => FindInTypes(method) ?? FindInTiming(method),
    };

    public static bool IsOtherAwaitable(ITypeSymbol type) =>
        type is INamedTypeSymbol { SpecialType: SpecialType.None } named
        && !IsTask(type)
        && named.SelfAndBases().SelectMany(level => level.GetMembers(WellKnownMemberNames.GetAwaiter))
            .OfType<IMethodSymbol>()
            .Where(awaiter => awaiter.DeclaredAccessibility == Accessibility.Public)
            .Any(awaiter => awaiter is { IsStatic: false, Parameters.IsEmpty: true });

    /// <summary>Whether the result is a task or a stream, and so may come after the call has returned.</summary>
    public static bool IsDeferred(IMethodSymbol method) =>
        IsTask(method.ReturnType)
        || method.ReturnType.Is("System.Collections.Generic", "IAsyncEnumerable")
        || (method.ReturnType.Is("System.Collections.Generic", "IAsyncEnumerator") && IsAsync(method));

    private static Limit? FindInTypes(IMethodSymbol method)
    {
        if (method.RefKind != RefKind.None)
        {
            return Wording.RefReturn;
        }

        if (method.IsVararg)
        {
            return Wording.ArgList;
        }

        if (method.TypeParameters.Any(parameter => parameter.AllowsRefLikeType))
        {
            return Wording.AllowsRefStruct;
        }

        foreach (var parameter in method.Parameters)
        {
            if (FindIn(parameter.Type, isResult: false) is { } found
                && (!CanStayOnStack(parameter.Type) || IsDeferred(method)))
            {
                return found;
            }
        }

        return FindIn(method.ReturnType, isResult: true);
    }

    private static Limit? FindIn(ITypeSymbol type, bool isResult) => type switch
    {
        { TypeKind: TypeKind.Pointer or TypeKind.FunctionPointer } => Wording.PointerType(isResult),
        ITypeParameterSymbol { AllowsRefLikeType: true } => Wording.AllowsRefStruct,
        _ when type.IsRefLikeType || IsRestricted(type) => Wording.RefStruct(Names.Short(type), IsSpan(type), isResult),
        _ => null,
    };

    private static bool CanStayOnStack(ITypeSymbol type) => type.IsRefLikeType && !IsRestricted(type);

    private static bool IsSpan(ITypeSymbol type) => type.Is("System", "Span") || type.Is("System", "ReadOnlySpan");

    private static bool IsRestricted(ITypeSymbol type) => type.SpecialType is
        SpecialType.System_TypedReference or SpecialType.System_ArgIterator or SpecialType.System_RuntimeArgumentHandle;

    private static Limit? FindInTiming(IMethodSymbol method)
    {
        if (method.ReturnsVoid)
        {
            return IsAsync(method) ? Wording.AsyncVoid : null;
        }

        if (!IsDeferred(method))
        {
            return IsOtherAwaitable(method.ReturnType) ? Wording.OtherAwaitable(Names.Short(method.ReturnType)) : null;
        }

        var set = method.Parameters.FirstOrDefault(parameter => parameter.RefKind is RefKind.Ref or RefKind.Out);
        return set is null ? null : Wording.SetTooLate(set.Name);
    }

    // A compiled method shows `async` only by its attribute.
    private static bool IsAsync(IMethodSymbol method) =>
        (method.PartialImplementationPart ?? method).IsAsync
        || method.Attribute(Symbols.CompilerServices, "AsyncStateMachineAttribute") is not null;
}
