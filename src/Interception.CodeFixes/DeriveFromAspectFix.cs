using System.Collections.Immutable;

namespace Interception.CodeFixes;

/// <summary>
/// Turns <c>Attribute, IMethodInterceptor</c> into <c>AspectAttribute</c>, and the interface's methods into overrides.
/// </summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(DeriveFromAspectFix))]
[System.Composition.Shared]
internal sealed class DeriveFromAspectFix : ReplaceNodeFix
{
    private const string Interceptor = "Interception.IMethodInterceptor";

    public override ImmutableArray<string> FixableDiagnosticIds { get; } = [ProblemIds.NotAMarker];

    protected override IEnumerable<Change> ChangesFor(Diagnostic diagnostic, SyntaxNode node, SemanticModel model)
    {
        if (node is not ClassDeclarationSyntax { BaseList: { } bases } declaration
            || model.GetDeclaredSymbol(declaration) is not { DeclaringSyntaxReferences.Length: 1 } type
            || type.BaseType?.ToDisplayString() != "System.Attribute")
        {
            yield break;
        }

        var methods = type.AllInterfaces.Where(contract => contract.ToDisplayString() == Interceptor)
            .SelectMany(contract => contract.GetMembers())
            .SelectMany(member => type.FindImplementationForInterfaceMember(member)?.DeclaringSyntaxReferences ?? [])
            .Select(reference => reference.GetSyntax())
            .OfType<MethodDeclarationSyntax>()
            .Where(method => method.Parent == declaration);
        var others = bases.Types.Skip(1)
            .Where(listed => model.GetTypeInfo(listed.Type).Type?.ToDisplayString() != Interceptor);
        var names = string.Join(", ", others.Select(listed => $"{listed}").Prepend("AspectAttribute"));
        var sample = (ClassDeclarationSyntax)SyntaxFactory.ParseMemberDeclaration($"class C : {names};")!;
        var newBases = sample.BaseList!.WithTriviaFrom(bases);
        var changed = declaration.ReplaceNodes(methods, (method, _) => AsOverride(method)).WithBaseList(newBases);
        yield return new("Derive from AspectAttribute", declaration, changed, "Interception");
    }

    private static MethodDeclarationSyntax AsOverride(MethodDeclarationSyntax method)
    {
        var first = method.Modifiers.Count > 0 ? method.Modifiers[0] : method.ReturnType.GetFirstToken();
        var bare = method.ReplaceToken(first, first.WithLeadingTrivia()).WithExplicitInterfaceSpecifier(null);
        var kept = bare.Modifiers
            .Where(modifier => modifier.Kind() is not (SyntaxKind.PublicKeyword or SyntaxKind.VirtualKeyword));
        var @public = Keyword(SyntaxKind.PublicKeyword).WithLeadingTrivia(first.LeadingTrivia);
        return bare.WithModifiers([@public, Keyword(SyntaxKind.OverrideKeyword), .. kept]);
    }

    private static SyntaxToken Keyword(SyntaxKind kind) => SyntaxFactory.Token([], kind, [SyntaxFactory.Space]);
}
