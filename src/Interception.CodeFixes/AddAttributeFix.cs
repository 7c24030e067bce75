using System.Collections.Immutable;
using Interception.Analyzers;

namespace Interception.CodeFixes;

/// <summary>
/// Puts <c>[NoIntercept]</c> on the method or <c>[Woven]</c> on the class, where the analyzer says that it helps.
/// </summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(AddAttributeFix))]
[System.Composition.Shared]
internal sealed class AddAttributeFix : ReplaceNodeFix
{
    public override ImmutableArray<string> FixableDiagnosticIds { get; } =
    [
        ProblemIds.UnsupportedSignature,
        ProblemIds.AsyncVoid,
        ProblemIds.UnsupportedMember,
        ProblemIds.ByRefOnDeferredCall,
        ProblemIds.TypeOfProxy,
    ];

    protected override IEnumerable<Change> ChangesFor(Diagnostic diagnostic, SyntaxNode node, SemanticModel model)
    {
        if (diagnostic.Properties.ContainsKey(Fixes.NoIntercept) && node is MethodDeclarationSyntax method)
        {
            yield return Add(Fixes.NoIntercept, method, "method");
        }

        if (diagnostic.Properties.ContainsKey(Fixes.Woven)
            && node.FirstAncestorOrSelf<TypeDeclarationSyntax>() is { } type)
        {
            yield return Add(Fixes.Woven, type, "class");
        }
    }

    // The attribute gets a line of its own, below the comments.
    private static Change Add(string attribute, MemberDeclarationSyntax member, string kind)
    {
        var list = SyntaxFactory.AttributeList([SyntaxFactory.Attribute(SyntaxFactory.IdentifierName(attribute))])
            .WithLeadingTrivia(member.GetLeadingTrivia())
            .WithTrailingTrivia(Lines.EndIn(member.SyntaxTree.GetRoot()));
        var below = member.WithLeadingTrivia(Lines.IndentOf(member));
        var marked = below.WithAttributeLists(below.AttributeLists.Insert(0, list));
        return new($"Put [{attribute}] on the {kind}", member, marked, "Interception");
    }
}
