namespace Interception.CodeFixes;

/// <summary>An edit to offer: one node of a file in place of another, and the namespace that the new one needs.</summary>
internal sealed class Change(string title, SyntaxNode before, SyntaxNode after, string @namespace)
{
    public string Title => title;

    public SyntaxNode Apply(SemanticModel model)
    {
        var root = (CompilationUnitSyntax)model.SyntaxTree.GetRoot();
        var changed = root.ReplaceNode(before, after);
        return IsInScope(model) ? changed : AddUsing(changed, Lines.EndIn(root));
    }

    private bool IsInScope(SemanticModel model)
    {
        var imported = model.GetImportScopes(before.SpanStart).SelectMany(scope => scope.Imports).Select(import => import.NamespaceOrType.ToDisplayString());
        var around = string.Join(".", before.Ancestors().OfType<BaseNamespaceDeclarationSyntax>().Reverse().Select(declaration => declaration.Name));
        return imported.Contains(@namespace) || $"{around}.".StartsWith($"{@namespace}.", StringComparison.Ordinal);
    }

    private CompilationUnitSyntax AddUsing(CompilationUnitSyntax root, SyntaxTrivia lineEnd)
    {
        var directive = SyntaxFactory.UsingDirective(SyntaxFactory.ParseName(@namespace)).NormalizeWhitespace().WithTrailingTrivia(lineEnd);
        if (root.Usings.Count == 0)
        {
            return root.AddUsings(directive.WithTrailingTrivia(lineEnd, lineEnd));
        }

        var place = root.Usings.LastIndexOf(other => other.GlobalKeyword != default || (other.Alias is null && ComesFirst($"{other.Name}"))) + 1;
        return root.WithUsings(root.Usings.Insert(place, directive));
    }

    private bool ComesFirst(string other) =>
        (IsSystem(other) && !IsSystem(@namespace)) || (IsSystem(other) == IsSystem(@namespace) && string.CompareOrdinal(other, @namespace) < 0);

    private static bool IsSystem(string name) => name.Split('.')[0] == nameof(System);
}
