using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Interception.Analyzers;

/// <summary>
/// Finds the code that decides which markers a method gets. It runs when the container is built, so an edit to it needs
/// a restart.
/// </summary>
internal static class SetUpCode
{
    private static readonly HashSet<string> SetUpTypes =
        ["InterceptionOptions", "RuleBuilder", "MarkerContext", "ScannedClass", "ScannedMethod"];

    public static bool IsSetUp(IOperation operation) =>
        (operation.Type is { } type && SetUpTypes.Contains(type.Name) && Library.Owns(type.ContainingAssembly))
        || (operation is IInvocationOperation { TargetMethod: var method }
            && (method.Name.Contains("Interception") || method.Name.Contains("Intercepted"))
            && Library.Owns(method.ContainingAssembly));

    /// <summary>
    /// Whether the code is a marker's or a composite's own, and not the part that runs for each call.
    /// </summary>
    public static bool IsOfMarker(SyntaxNode code, SemanticModel model, CancellationToken token) =>
        code.FirstAncestorOrSelf<TypeDeclarationSyntax>() is { } owner
        && AttributeKinds.IsMarkerOrComposite(model.GetDeclaredSymbol(owner, token) as INamedTypeSymbol)
        && code.Parent is not MethodDeclarationSyntax { Identifier.Text: "Intercept" or "InterceptAsync" };

    /// <summary>
    /// Whether a lambda or a local function in the code has a marker. It cannot run there, and it takes a build to say
    /// so.
    /// </summary>
    public static bool HasMarker(SyntaxNode code, SemanticModel model, CancellationToken token) =>
        code.DescendantNodes().OfType<AttributeSyntax>()
            .Select(written => model.GetTypeInfo(written, token).Type as INamedTypeSymbol)
            .Any(AttributeKinds.IsMarkerOrComposite);

    /// <summary>The files that have such code, or anything that it uses.</summary>
    public static HashSet<SyntaxTree> FilesReachedFrom(List<WatchedFile> files, CancellationToken token)
    {
        var models = files.ToLookup(file => file.Tree, file => file.Model);
        var subtypes = files.SelectMany(file => file.Types)
            .SelectMany(type => ChangedTypes.Levels(type).Select(level => (Level: level, Type: type)))
            .ToLookup(found => found.Level.ToDisplayString(), found => found.Type);
        var reached = new HashSet<SyntaxNode>(files.SelectMany(file => file.SetUp));
        var pending = new Stack<SyntaxNode>(reached);
        while (pending.Count > 0)
        {
            var node = pending.Pop();
            var used = models[node.SyntaxTree]
                .SelectMany(model => Outline.CodeIn(node).Select(code => model.GetOperation(code, token)))
                .SelectMany(code => code.DescendantsAndSelf())
                .Select(UsedBy)
                .OfType<ISymbol>()
                .SelectMany(symbol => CanBeOverridden(symbol) ? WithHeirs(symbol) : [symbol])
                .SelectMany(symbol => symbol.DeclaringSyntaxReferences);
            foreach (var declaration in used.Select(reference => reference.GetSyntax(token)).Where(reached.Add))
            {
                pending.Push(declaration);
            }
        }

        return [.. reached.Select(node => node.SyntaxTree)];

        IEnumerable<ISymbol> WithHeirs(ISymbol member) =>
            subtypes[member.ContainingType.OriginalDefinition.ToDisplayString()].Append(member);
    }

    private static bool CanBeOverridden(ISymbol symbol) =>
        symbol is not ITypeSymbol
        && (symbol.IsAbstract || symbol.IsVirtual || symbol.IsOverride)
        && symbol.IsInSource();

    // All of a class that is made here counts, since any of its methods may be called through an interface.
    private static ISymbol? UsedBy(IOperation operation) => operation switch
    {
        IInvocationOperation call => call.TargetMethod.PartialImplementationPart ?? call.TargetMethod,
        IMemberReferenceOperation reference => reference.Member,
        ILocalReferenceOperation reference => reference.Local,
        IObjectCreationOperation creation => creation.Type,
        IConversionOperation conversion => conversion.OperatorMethod,
        IBinaryOperation binary => binary.OperatorMethod,
        IUnaryOperation unary => unary.OperatorMethod,
        _ => null,
    };
}
