using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Interception.Analyzers;

/// <summary>Splits source into declarations and code, and hashes the declarations.</summary>
internal static class Outline
{
    private static readonly ConditionalWeakTable<SyntaxTree, string> ByFile = new();
    private static readonly ConditionalWeakTable<Compilation, string> ByProject = new();

    /// <summary>The bodies and initializers in a declaration. Each top-level statement is one.</summary>
    public static IEnumerable<SyntaxNode> CodeIn(SyntaxNode declaration) =>
        declaration.DescendantNodesAndSelf(node => !IsCode(node)).Where(IsCode);

    /// <summary>
    /// Every declaration that a project's code can see in source. While that stays the same, so does the meaning of an
    /// unedited file.
    /// </summary>
    public static string Of(Compilation project) => ByProject.GetValue(project, _ =>
        Fingerprint.Combine(project.SyntaxTrees.Select(OfFile).Concat(project.References.Select(OfReference))));

    /// <summary>The declarations of a file that a marker or a rule could pick a method by.</summary>
    public static string ForMarkers(SemanticModel model, CancellationToken token) => Hash(
        model.SyntaxTree.GetRoot(token).DescendantNodesAndTokens(node => !IsCode(node) && !IsBeyondMarkers(node))
            .Where(part => !part.IsKind(SyntaxKind.SemicolonToken))
            .Select(part => part.AsNode() switch
            {
                null => part.AsToken().Text,

                // An edit to the usings can give its name another meaning.
                AttributeSyntax attribute => model.GetTypeInfo(attribute, token).Type?.ToDisplayString(),
                _ => null,
            })
            .OfType<string>());

    private static string OfFile(SyntaxTree file) => ByFile.GetValue(file, _ =>
        Hash(file.GetRoot().DescendantTokens(node => !IsCode(node)).Select(word => word.Text)));

    private static string OfReference(MetadataReference reference) =>
        reference is CompilationReference other ? Of(other.Compilation) : reference.Display ?? "";

    private static string Hash(IEnumerable<string> words) => Fingerprint.Hash(string.Join(" ", words));

    private static bool IsCode(SyntaxNode node) =>
        node is StatementSyntax or ArrowExpressionClauseSyntax or EqualsValueClauseSyntax
            or ConstructorInitializerSyntax or PrimaryConstructorBaseTypeSyntax;

    // No marker covers a field, or a private or static member, unless it is written there.
    private static bool IsBeyondMarkers(SyntaxNode node) => node switch
    {
        UsingDirectiveSyntax directive => directive.GlobalKeyword.IsKind(SyntaxKind.None),
        BaseTypeDeclarationSyntax => false,
        MemberDeclarationSyntax member =>
            (member is FieldDeclarationSyntax || member.Modifiers.Any(SyntaxKind.StaticKeyword) || IsPrivate(member))
            && !member.DescendantNodes(inner => !IsCode(inner)).OfType<AttributeSyntax>().Any(),
        _ => false,
    };

    private static bool IsPrivate(MemberDeclarationSyntax member) =>
        member.Parent is TypeDeclarationSyntax and not InterfaceDeclarationSyntax
        && !member.Modifiers.Any(modifier =>
            modifier.Kind() is SyntaxKind.PublicKeyword or SyntaxKind.InternalKeyword or SyntaxKind.ProtectedKeyword)
        && !member.ChildNodes().OfType<ExplicitInterfaceSpecifierSyntax>().Any();
}
