using Microsoft.CodeAnalysis.Diagnostics;

namespace Interception.Analyzers;

/// <summary>INT032: the <c>Fallback</c> of a <c>[CatchError]</c> names no method that fits.</summary>
internal sealed class FallbackCheck(MarkerReader markers, Coverage coverage)
{
    public void Check(SymbolAnalysisContext context)
    {
        // The fallback of an abstract class or an interface may be in the class that completes it.
        var type = (INamedTypeSymbol)context.Symbol;
        if (type is not { TypeKind: TypeKind.Class, IsAbstract: false }
            || !markers.Around(type).Any(marker => FallbackOf(marker) is not null))
        {
            return;
        }

        foreach (var method in Methods.Of(type).Where(method => SignatureLimits.Find(method, isWoven: true) is null))
        {
            var marker = coverage.Of(type, method).Find(marker => FallbackOf(marker) is not null);
            if (marker is not null && Find(context, method, marker) is { } finding)
            {
                ISymbol place = method.ContainingType.IsSame(type) ? method : type;
                context.ReportDiagnostic(finding.At(place.Locations[0]));
            }
        }
    }

    private static string? FallbackOf(Marker marker) =>
        marker.WrittenType.IsOurs("CatchErrorAttribute") ? marker.Written?.Setting("Fallback") as string : null;

    private static Finding? Find(SymbolAnalysisContext context, IMethodSymbol method, Marker marker)
    {
        var (type, name) = ((INamedTypeSymbol)context.Symbol, FallbackOf(marker)!);

        // A class's marker covers its public fallback too. And the compiler does not see a private one in another
        // assembly.
        var mayBeHidden = !marker.WrittenOn.IsInSource() && type.OwnLevels().Any(level => !level.IsInSource());
        if ((marker.CoversManyMethods && method.Name == name) || mayBeHidden)
        {
            return null;
        }

        var named = type.SelfAndBases().SelectMany(level => level.GetMembers(name)).OfType<IMethodSymbol>().ToList();
        var fit = new FallbackFit(context.Compilation, method, marker.Written!);
        if (named.Exists(candidate => !candidate.IsSame(method) && fit.Accepts(candidate)))
        {
            return null;
        }

        var found = named.ConvertAll(unfit => $"{Names.Short(unfit.ReturnType)} {Names.Signature(unfit)}");
        var cause = Wording.NoFallback(name, found);
        return new(
            ProblemIds.UnfitFallback,
            Names.Of(type, method),
            Wording.CannotHold(marker.Describe(type, method), cause),
            Wording.NameAnotherFallback(Names.Short(method.ReturnType), fit.HasRefStruct));
    }
}
