using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using Limit = (string Id, string Cause, string Fix);

namespace Interception.Analyzers;

/// <summary>INT004: a marker is written on something other than a method of a class.</summary>
internal sealed class MisplacedMarkerCheck(MarkerReader markers, ProjectSettings project)
{
    private static readonly Limit StaticClass =
        Wording.Misplaced("a static class") with { Fix = "Make it a class with instance methods" };

    public void CheckType(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (type.IsStatic && Found(markers.On(type)) is { } onClass)
        {
            var finding = Describe(Names.Full(type), Names.OfMarkers(onClass, type, null), onClass, StaticClass);
            context.ReportDiagnostic(finding.At(type.Locations[0]));
        }

        foreach (var member in type.IsExtension ? [] : type.GetMembers())
        {
            if (Found(MisplacedOn(member)) is { } found)
            {
                var isResult = member is IMethodSymbol method && !method.IsConstructor();
                var names = isResult
                    ? $"{Names.Attribute(found[0].Type)} on the parameter"
                    : Names.OfMarkers(found, type, member);
                var kind = member is IMethodSymbol ? "constructor" : member.Kind.ToString().ToLowerInvariant();
                var limit = Wording.Misplaced(isResult ? "a return value" : $"this {kind}");
                context.ReportDiagnostic(Describe(Names.Of(type, member), names, found, limit).At(member.Locations[0]));
            }
        }
    }

    public void CheckFunction(OperationAnalysisContext context)
    {
        var function = (context.Operation as IAnonymousFunctionOperation)?.Symbol
            ?? ((ILocalFunctionOperation)context.Operation).Symbol;
        var written = markers.On(function).Concat(markers.OnParameters(function)).Concat(markers.OnResult(function));
        if (Found(written) is { } found)
        {
            var type = function.ContainingType;
            var named = function.MethodKind == MethodKind.LocalFunction ? function : context.ContainingSymbol;
            var limit = Wording.Misplaced("a lambda or a local function");
            var finding = Describe(Names.Of(type, named), Names.OfMarkers(found, type, function), found, limit);
            context.ReportDiagnostic(finding.At(function.Locations[0]));
        }
    }

    private static List<Marker>? Found(IEnumerable<Marker> written) =>
        written.Any() && written.Where(marker => marker.IsSurelyThere).ToList() is { Count: > 0 } found ? found : null;

    private IEnumerable<Marker> MisplacedOn(ISymbol member) => member switch
    {
        INamedTypeSymbol => [],
        IMethodSymbol method when method.IsConstructor() => markers.On(method).Concat(markers.OnParameters(method)),
        IMethodSymbol method => markers.OnResult(method),
        _ => markers.On(member),
    };

    // Release 0.1.0 built a misplaced composite without a warning.
    private Finding Describe(string member, string names, List<Marker> found, Limit limit) =>
        new(limit.Id, member, Wording.CannotHold(names, limit.Cause), limit.Fix + ".")
        {
            IsWarning = project.RunsBuildStep && found.Exists(marker => !marker.IsFromComposite),
        };
}
