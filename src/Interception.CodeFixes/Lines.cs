namespace Interception.CodeFixes;

/// <summary>Lays new lines out as those around them are.</summary>
internal static class Lines
{
    public static SyntaxTrivia EndIn(SyntaxNode root) =>
        root.DescendantTrivia().Where(trivia => trivia.IsKind(SyntaxKind.EndOfLineTrivia)).DefaultIfEmpty(SyntaxFactory.LineFeed).First();

    public static IEnumerable<SyntaxTrivia> IndentOf(SyntaxNode node) =>
        node.GetLeadingTrivia().Reverse().TakeWhile(trivia => trivia.IsKind(SyntaxKind.WhitespaceTrivia));
}
