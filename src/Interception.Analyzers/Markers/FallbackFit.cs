using Microsoft.CodeAnalysis.CSharp;

namespace Interception.Analyzers;

/// <summary>Whether a method can answer for another, by the rules of the container's <c>FallbackMethod</c>.</summary>
internal sealed class FallbackFit(Compilation compilation, IMethodSymbol method, AttributeData catchError)
{
    private readonly ITypeSymbol _exception =
        compilation.GetTypeByMetadataName("System.Exception") ?? compilation.ObjectType;

    public bool HasRefStruct => method.Parameters.Any(parameter => parameter.Type.IsRefLikeType);

    private IEnumerable<ITypeSymbol> Caught => catchError.ConstructorArguments
        .Where(types => types is { Kind: TypedConstantKind.Array, IsNull: false })
        .SelectMany(types => types.Values.Select(type => type.Value))
        .OfType<ITypeSymbol>()
        .DefaultIfEmpty(_exception);

    public bool Accepts(IMethodSymbol candidate)
    {
        if (candidate.IsGenericMethod && candidate.Arity != method.Arity)
        {
            return false;
        }

        var closed = candidate.IsGenericMethod ? candidate.Construct([.. method.TypeArguments]) : candidate;
        var taken = closed.Parameters.ToList();
        if (!TakesArguments(taken) && taken.LastOrDefault()?.Type is { } last && TakesError(last))
        {
            taken.RemoveAt(taken.Count - 1);
        }

        return (taken.Count == 0 || (TakesArguments(taken) && !HasRefStruct)) && CanAnswer(closed);
    }

    private static ITypeSymbol? ResultOf(IMethodSymbol method) =>
        SignatureLimits.IsTask(method.ReturnType) ? ((INamedTypeSymbol)method.ReturnType).TypeArguments.FirstOrDefault()
        : method.ReturnsVoid ? null
        : method.ReturnType;

    // What a class's type parameter stands for is known only to the container.
    private static bool IsUnknown(ITypeSymbol type) =>
        type is IErrorTypeSymbol or ITypeParameterSymbol { TypeParameterKind: TypeParameterKind.Type };

    private bool TakesArguments(List<IParameterSymbol> taken) =>
        taken.Count == method.Parameters.Length && method.Parameters.Zip(taken, Passes).All(passes => passes);

    private bool Passes(IParameterSymbol given, IParameterSymbol taken) =>
        (given.RefKind == RefKind.None) == (taken.RefKind == RefKind.None) && Fits(given.Type, taken.Type);

    // A task method's fallback may also be synchronous, or return the other kind of task.
    private bool CanAnswer(IMethodSymbol candidate)
    {
        var givesNull = candidate.ReturnsVoid && method.ReturnType.SpecialType == SpecialType.System_Object;
        if (Fits(candidate.ReturnType, method.ReturnType) || givesNull)
        {
            return true;
        }

        return SignatureLimits.IsTask(method.ReturnType) && (ResultOf(candidate), ResultOf(method)) switch
        {
            (null, null) => true,
            ({ } given, { } wanted) when SignatureLimits.IsTask(candidate.ReturnType) =>
                compilation.ClassifyConversion(given, wanted).IsIdentity,
            ({ } given, { } wanted) => Fits(given, wanted),
            _ => false,
        };
    }

    // As Type.IsAssignableFrom sees it: no numeric conversion, and none that a type defines.
    private bool Fits(ITypeSymbol from, ITypeSymbol to) =>
        IsUnknown(from)
        || IsUnknown(to)
        || Symbols.Comparer.Equals(from, to)
        || (to.NullableValue() is { } value && Fits(from, value))
        || compilation.ClassifyConversion(from, to) is
    { IsIdentity: true } or { IsImplicit: true, IsReference: true } or { IsBoxing: true };

    private bool TakesError(ITypeSymbol parameter) =>
        Fits(parameter, _exception) && Caught.All(error => Fits(error, parameter));
}
