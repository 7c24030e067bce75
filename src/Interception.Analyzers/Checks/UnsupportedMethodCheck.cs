using Microsoft.CodeAnalysis.Diagnostics;
using Limit = (string Id, string Cause, string Fix);

namespace Interception.Analyzers;

/// <summary>INT002 to INT005: a marker reaches a method that cannot be intercepted.</summary>
internal sealed class UnsupportedMethodCheck(
    MarkerReader markers, Coverage coverage, WovenClasses woven, CodeReader code, ProjectSettings project)
{
    public void Check(SymbolAnalysisContext context)
    {
        // The members of an extension block are checked as the static methods that they become.
        var type = (INamedTypeSymbol)context.Symbol;
        if (type.IsExtension || !markers.Around(type).Any())
        {
            return;
        }

        foreach (var method in Methods.Of(type).Where(method => LimitOf(method, isWoven: false) is not null))
        {
            var isInherited = !method.ContainingType.IsSame(type);
            var blocked = coverage.Of(type, method).FindAll(marker => marker.IsSurelyThere && !marker.MaySkip);
            if (blocked.Count == 0 || (isInherited && IsReportedFurtherUp(type, method, blocked)))
            {
                continue;
            }

            var isWoven = SignatureLimits.IsPrivate(method) && woven.GetsPrologues(method.ContainingType);
            if (LimitOf(method, isWoven) is { } limit)
            {
                var place = isInherited ? type : method.PartialImplementationPart ?? (ISymbol)method;
                context.ReportDiagnostic(Describe(type, method, blocked, limit).At(place.Locations[0]));
            }
        }
    }

    private Limit? LimitOf(IMethodSymbol method, bool isWoven) =>
        SignatureLimits.Find(method, isWoven) ?? (code.IsAsyncVoidUnseen(method) ? Wording.AsyncVoid : null);

    private bool IsReportedFurtherUp(INamedTypeSymbol type, IMethodSymbol method, List<Marker> blocked)
    {
        var owner = method.ContainingType;
        var isNewDefault = owner.TypeKind == TypeKind.Interface
            && type.BaseType?.AllInterfaces.Any(owner.IsSame) != true;
        var above = isNewDefault ? owner : type.BaseType!;
        var reported = coverage.Of(above, method);
        return blocked.TrueForAll(marker => reported.Exists(other => other.WrittenOn.IsSame(marker.WrittenOn)));
    }

    private Finding Describe(INamedTypeSymbol type, IMethodSymbol method, List<Marker> blocked, Limit limit)
    {
        var wayOut = blocked.Exists(marker => marker.IsGuard) ? Wording.KeepMandatoryMarker
            : blocked.TrueForAll(marker => marker.CoversManyMethods) ? Wording.ExcludeMethod
            : Wording.RemoveMarker;
        var isForeign = !method.ContainingAssembly.IsSame(type.ContainingAssembly);
        var fix = isForeign ? "Move the marker to the methods of your own class." : $"{limit.Fix}, or {wayOut}.";
        var cause = Wording.CannotHold(Names.OfMarkers(blocked, type, method), limit.Cause);
        return new(limit.Id, Names.Of(type, method), cause, fix)
        {
            IsWarning = project.RunsBuildStep && IsWarnedOfSinceFirstRelease(type, method, limit),
            CodeFix = limit == Wording.PrivateMethod && woven.CanBeWoven(type) ? Fixes.Woven
                : wayOut == Wording.ExcludeMethod ? Fixes.NoIntercept
                : null,
        };
    }

    // No guard is skipped here, as the container refuses one that cannot run. What 0.1.0 built without a warning is
    // only a suggestion.
    private bool IsWarnedOfSinceFirstRelease(INamedTypeSymbol type, IMethodSymbol method, Limit limit)
    {
        var isDefaultOfInterface = method.ContainingType.TypeKind == TypeKind.Interface
            && type.TypeKind != TypeKind.Interface;
        return limit != Wording.OtherAwaitable(Names.Short(method.ReturnType))
            && !(limit == Wording.AsyncVoid && method.IsPartialDefinition)
            && !isDefaultOfInterface
            && coverage.UpToExclusion(type, method).Exists(marker =>
                !marker.IsFromComposite
                && !marker.MaySkip
                && !(marker.CoversManyMethods && method.AssociatedSymbol is not null)
                && (IsOwn(method) || IsOwn(marker.WrittenOn)));

        bool IsOwn(ISymbol symbol) => symbol.ContainingAssembly.IsSame(type.ContainingAssembly);
    }
}
