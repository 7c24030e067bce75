using Microsoft.CodeAnalysis.CodeActions;

namespace Interception.CodeFixes;

/// <summary>The base of the code fixes. Each replaces one node of the file that the diagnostic is in.</summary>
internal abstract class ReplaceNodeFix : CodeFixProvider
{
    public sealed override FixAllProvider GetFixAllProvider() => WellKnownFixAllProviders.BatchFixer;

    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        var (document, token) = (context.Document, context.CancellationToken);
        if (await document.GetSemanticModelAsync(token).ConfigureAwait(false) is not { } model)
        {
            return;
        }

        var root = await model.SyntaxTree.GetRootAsync(token).ConfigureAwait(false);
        var node = root.FindNode(context.Span, getInnermostNodeForTie: true);
        foreach (var diagnostic in context.Diagnostics)
        {
            foreach (var change in ChangesFor(diagnostic, node, model))
            {
                Task<Document> ApplyAsync(CancellationToken _) =>
                    Task.FromResult(document.WithSyntaxRoot(change.Apply(model)));

                context.RegisterCodeFix(CodeAction.Create(change.Title, ApplyAsync, change.Title), diagnostic);
            }
        }
    }

    protected abstract IEnumerable<Change> ChangesFor(Diagnostic diagnostic, SyntaxNode node, SemanticModel model);
}
