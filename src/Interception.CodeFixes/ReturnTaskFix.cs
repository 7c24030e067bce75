using System.Collections.Immutable;

namespace Interception.CodeFixes;

/// <summary>Makes an <c>async void</c> method return <c>Task</c>, unless another declaration fixes its signature.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(ReturnTaskFix))]
[System.Composition.Shared]
internal sealed class ReturnTaskFix : MechanicalFix
{
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = [ProblemIds.AsyncVoid];

    protected override IEnumerable<Change> ChangesFor(Diagnostic diagnostic, SyntaxNode node, SemanticModel model)
    {
        if (node is MethodDeclarationSyntax declaration && model.GetDeclaredSymbol(declaration) is { } method && StandsAlone(method))
        {
            var task = SyntaxFactory.IdentifierName(nameof(Task)).WithTriviaFrom(declaration.ReturnType);
            yield return new("Return Task", declaration.ReturnType, task, "System.Threading.Tasks");
        }
    }

    private static bool StandsAlone(IMethodSymbol method) =>
        method is { IsOverride: false, IsVirtual: false, PartialDefinitionPart: null }
        && !method.ContainingType.AllInterfaces.SelectMany(contract => contract.GetMembers())
            .Any(member => SymbolEqualityComparer.Default.Equals(method.ContainingType.FindImplementationForInterfaceMember(member), method));
}
