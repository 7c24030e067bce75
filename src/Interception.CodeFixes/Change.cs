namespace Interception.CodeFixes;

/// <summary>
/// An edit to offer: one node of a file in place of another, and the namespace that the new one needs.
/// </summary>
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
        var imported = model.GetImportScopes(before.SpanStart)
            .SelectMany(scope => scope.Imports)
            .Select(import => import.NamespaceOrType.ToDisplayString());
        var declarations = before.Ancestors().OfType<BaseNamespaceDeclarationSyntax>().Reverse();
        var enclosing = string.Join(".", declarations.Select(declaration => declaration.Name));
        return imported.Contains(@namespace) || $"{enclosing}.".StartsWith($"{@namespace}.", StringComparison.Ordinal);
    }

    private CompilationUnitSyntax AddUsing(CompilationUnitSyntax root, SyntaxTrivia lineEnd)
    {
        var name = SyntaxFactory.ParseName(@namespace);
        var directive = SyntaxFactory.UsingDirective(name).NormalizeWhitespace().WithTrailingTrivia(lineEnd);
        if (root.Usings.Count == 0)
        {
            return root.AddUsings(directive.WithTrailingTrivia(lineEnd, lineEnd));
        }

        var place = root.Usings.LastIndexOf(StaysAbove) + 1;
        return root.WithUsings(root.Usings.Insert(place, directive));
    }

    // The usual order: global usings, then System's, then the others by name, then aliases.
    private bool StaysAbove(UsingDirectiveSyntax other) =>
        other.GlobalKeyword != default || (other.Alias is null && SortsFirst($"{other.Name}"));

    private bool SortsFirst(string other) =>
        IsSystem(other) == IsSystem(@namespace) ? string.CompareOrdinal(other, @namespace) < 0 : IsSystem(other);

    private static bool IsSystem(string name) => name.Split('.')[0] == nameof(System);
}
