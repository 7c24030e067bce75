namespace Interception.CodeFixes;

/// <summary>Finds the line ending and the indentation that a new line needs to match its file.</summary>
internal static class Lines
{
    public static SyntaxTrivia EndIn(SyntaxNode root) => root.DescendantTrivia()
        .Where(trivia => trivia.IsKind(SyntaxKind.EndOfLineTrivia))
        .DefaultIfEmpty(SyntaxFactory.LineFeed)
        .First();

    public static IEnumerable<SyntaxTrivia> IndentOf(SyntaxNode node) =>
        node.GetLeadingTrivia().Reverse().TakeWhile(trivia => trivia.IsKind(SyntaxKind.WhitespaceTrivia));
}
