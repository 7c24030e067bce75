using Microsoft.CodeAnalysis.CSharp.Syntax;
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
            IsWarning = marker.IsGuard
                && !Registrations.MayReceiveElsewhere(creation, context.ContainingSymbol)
                && SkipsGuard(type, creation, context.ContainingSymbol),
        };
        context.ReportDiagnostic(finding.At(creation.Syntax.GetLocation()));
    }

    private static IEnumerable<IMethodSymbol> MethodsCalledOn(SyntaxNode value, SemanticModel model)
    {
        var member = value.Parent switch
        {
            MemberAccessExpressionSyntax access => access,
            ConditionalAccessExpressionSyntax { WhenNotNull: InvocationExpressionSyntax call } => call.Expression,
            _ => null,
        };
        if (member is not null && model.GetSymbolInfo(member).Symbol is IMethodSymbol method)
        {
            return [method];
        }

        // In `this.field.M()` and `(value).M()`, the method is one step further out.
        var isWrapped = value.Parent is ParenthesizedExpressionSyntax
            || (value.Parent as MemberAccessExpressionSyntax)?.Name == value;
        return isWrapped ? MethodsCalledOn(value.Parent!, model) : [];
    }

    // It is certain if the class has no method but guarded ones, or if one of those is seen to be called.
    private bool SkipsGuard(INamedTypeSymbol type, IOperation creation, ISymbol member)
    {
        var work = Methods.Of(type)
            .Where(method => method.AssociatedSymbol is null)
            .Where(method => Methods.IsPublicWork(method, Methods.ContractsOf(type, method).Any()));
        if (work.All(IsGuarded))
        {
            return true;
        }

        return Registrations.UsesOf(creation, member)
            .SelectMany(use => MethodsCalledOn(use, creation.SemanticModel!))
            .Select(called => type.FindImplementationForInterfaceMember(called) ?? called)
            .SelectMany(called => Methods.Of(type).Where(method => method.SelfAndOverridden().Any(called.IsSame)))
            .Any(IsGuarded);

        bool IsGuarded(IMethodSymbol method) => coverage.Of(type, method).Exists(marker => marker.IsGuard);
    }
}
