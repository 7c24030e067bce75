using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Interception.Analyzers;

/// <summary>
/// INT029: a constructor calls a marked method of its own object, which is intercepted only once it is constructed.
/// </summary>
internal sealed class ConstructorCallCheck(MarkerReader markers, Coverage coverage)
{
    public void Check(OperationAnalysisContext context)
    {
        var call = (IInvocationOperation)context.Operation;
        var type = context.ContainingSymbol.ContainingType;
        if (context.ContainingSymbol is not IMethodSymbol { MethodKind: MethodKind.Constructor }
            || type.TypeKind != TypeKind.Class
            || call.TargetMethod.MethodKind != MethodKind.Ordinary
            || !call.IsOnThis()
            || !markers.Around(type).Any()
            || call.EnclosingFunction() is not null
            || !context.IsHandWritten())
        {
            return;
        }

        // A virtual call names the method that is overridden. A `base` call to one is never intercepted, in a
        // constructor or elsewhere.
        var called = call.TargetMethod;
        var method = Methods.Of(type)
            .FirstOrDefault(own => call.IsVirtual ? own.SelfAndOverridden().Any(called.IsSame) : own.IsSame(called));
        var reaching = method is null ? [] : coverage.Of(type, method);
        var missed = reaching.FindAll(marker => !marker.MaySkip && !SkipsSelfCalls(marker));
        if (missed.Count > 0)
        {
            var finding = new Finding(
                ProblemIds.CalledByConstructor,
                Names.Of(type, method!),
                $"A constructor's call goes past {Names.OfMarkers(missed, type, method)}, "
                + "since the object is not intercepted yet.",
                "Call the method once the object is constructed, "
                + "or move what the constructor needs to a private method.")
            {
                IsWarning = missed.Exists(marker => marker.IsGuard),
            };
            context.ReportDiagnostic(finding.At(call.Syntax.GetLocation()));
        }
    }

    private static bool SkipsSelfCalls(Marker marker) =>
        marker.CoversManyMethods && marker.Type.IsOurs("CatchErrorAttribute");
}
