using Microsoft.CodeAnalysis.Diagnostics;

namespace Interception.Analyzers;

/// <summary>INT028: <c>new</c> makes an object of a marked class, and no container gets it.</summary>
internal sealed class NewCheck(Coverage coverage)
{
    public void Check(OperationAnalysisContext context)
    {
        var creation = context.Operation;
        if (creation.Type is not INamedTypeSymbol type
            || coverage.ChiefMarkerOf(type) is not { } marker
            || !context.IsHandWritten()
            || Registrations.Receive(creation, context.ContainingSymbol))
        {
            return;
        }

        var finding = new Finding(
            ProblemIds.MadeWithNew,
            Names.Full(type),
            $"{Names.Attribute(marker.Type)} does not run on an object that is made with new.",
            "Take the object from the container, or register this one.")
        {
            IsWarning = marker.IsGuard && !Registrations.MayReceiveElsewhere(creation, context.ContainingSymbol),
        };
        context.ReportDiagnostic(finding.At(creation.Syntax.GetLocation()));
    }
}
