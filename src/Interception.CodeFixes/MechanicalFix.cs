using Microsoft.CodeAnalysis.CodeActions;

namespace Interception.CodeFixes;

/// <summary>A fix that replaces one node of the file in which the finding is.</summary>
internal abstract class MechanicalFix : CodeFixProvider
{
    public sealed override FixAllProvider GetFixAllProvider() => WellKnownFixAllProviders.BatchFixer;

    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        if (await context.Document.GetSemanticModelAsync(context.CancellationToken).ConfigureAwait(false) is not { } model)
        {
            return;
        }

        var root = await model.SyntaxTree.GetRootAsync(context.CancellationToken).ConfigureAwait(false);
        var node = root.FindNode(context.Span, getInnermostNodeForTie: true);
        foreach (var diagnostic in context.Diagnostics)
        {
            foreach (var change in ChangesFor(diagnostic, node, model))
            {
                var action = CodeAction.Create(change.Title, _ => Task.FromResult(context.Document.WithSyntaxRoot(change.Apply(model))), change.Title);
                context.RegisterCodeFix(action, diagnostic);
            }
        }
    }

    protected abstract IEnumerable<Change> ChangesFor(Diagnostic diagnostic, SyntaxNode node, SemanticModel model);
}
