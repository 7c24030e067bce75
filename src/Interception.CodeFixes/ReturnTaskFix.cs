using System.Collections.Immutable;

namespace Interception.CodeFixes;

/// <summary>
/// Makes an <c>async void</c> method return <c>Task</c>, unless its signature has to match another declaration.
/// </summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(ReturnTaskFix))]
[System.Composition.Shared]
internal sealed class ReturnTaskFix : ReplaceNodeFix
{
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = [ProblemIds.AsyncVoid];

    protected override IEnumerable<Change> ChangesFor(Diagnostic diagnostic, SyntaxNode node, SemanticModel model)
    {
        if (node is MethodDeclarationSyntax declaration
            && model.GetDeclaredSymbol(declaration) is { } method
            && CanChangeSignature(method))
        {
            var task = SyntaxFactory.IdentifierName(nameof(Task)).WithTriviaFrom(declaration.ReturnType);
            yield return new("Return Task", declaration.ReturnType, task, "System.Threading.Tasks");
        }
    }

    private static bool CanChangeSignature(IMethodSymbol method) =>
        method is { IsOverride: false, IsVirtual: false, PartialDefinitionPart: null } && !ImplementsInterface(method);

    private static bool ImplementsInterface(IMethodSymbol method) => method.ContainingType.AllInterfaces
        .SelectMany(contract => contract.GetMembers())
        .Select(method.ContainingType.FindImplementationForInterfaceMember)
        .Contains(method, SymbolEqualityComparer.Default);
}
