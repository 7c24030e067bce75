using Microsoft.CodeAnalysis.Diagnostics;

namespace Interception.Analyzers;

/// <summary>
/// INT030: an attribute implements <c>IMethodInterceptor</c> and derives from no marker, so nothing looks for it.
/// </summary>
internal static class InterceptorAttributeCheck
{
    public static void Check(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        var isAttribute = type.SelfAndBases().Any(level => level.Is("System", nameof(Attribute)));
        if (!isAttribute || !IsInterceptor(type) || AttributeKinds.IsMarkerOrComposite(type))
        {
            return;
        }

        // One finding on the base class stands for its heirs.
        if (!IsInterceptor(type.BaseType) || !type.BaseType!.ContainingAssembly.IsSame(type.ContainingAssembly))
        {
            var finding = new Finding(
                ProblemIds.NotAMarker,
                Names.Full(type),
                $"{Names.Attribute(type)} implements IMethodInterceptor but is no marker, "
                + "so it does nothing where it is written.",
                "Derive it from AspectAttribute.");
            context.ReportDiagnostic(finding.At(type.Locations[0]));
        }
    }

    private static bool IsInterceptor(INamedTypeSymbol? type) =>
        type.IsOrImplements(Library.Name, "IMethodInterceptor");
}
