using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Interception.Analyzers;

/// <summary>What one source file means to markers.</summary>
internal sealed class WatchedFile
{
    // Binding is slow, so a file is read again only after an edit to it, or to a declaration.
    private static readonly ConditionalWeakTable<SyntaxTree, StrongBox<Reading?>> Readings = new();

    private readonly Reading _reading;

    private WatchedFile(SemanticModel model, CancellationToken token)
    {
        var changed = ChangedTypes.For(model.Compilation);
        Model = model;
        Types =
        [
            .. Tree.GetRoot(token)
                .DescendantNodes(node =>
                    node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax or TypeDeclarationSyntax)
                .OfType<TypeDeclarationSyntax>()
                .Select(declaration => model.GetDeclaredSymbol(declaration, token)!),
        ];
        var last = Readings.GetOrCreateValue(Tree);
        last.Value = _reading = last.Value is { } known && known.Context == Outline.Of(model.Compilation)
            ? known
            : new Reading(model, changed, token);
        NeedsTheStep = _reading.MayCallDirectly || Types.Exists(changed.Includes);
    }

    public SemanticModel Model { get; }

    public SyntaxTree Tree => Model.SyntaxTree;

    public List<INamedTypeSymbol> Types { get; }

    /// <summary>Whether the compiler's code for it, with no build step, may pass a marker by.</summary>
    public bool NeedsTheStep { get; }

    /// <summary>A hash of all that a marker or a rule could pick a method by.</summary>
    public string Declarations => _reading.Declarations;

    public List<SyntaxNode> SetUp => _reading.SetUp;

    public List<SelfUse> SelfUses => _reading.SelfUses;

    public static WatchedFile Of(Compilation project, SyntaxTree tree, CancellationToken token) =>
        new(project.GetSemanticModel(tree), token);

    private sealed class Reading
    {
        public Reading(SemanticModel model, ChangedTypes changed, CancellationToken token)
        {
            Context = Outline.Of(model.Compilation);
            Declarations = Outline.ForMarkers(model, token);
            foreach (var code in Outline.CodeIn(model.SyntaxTree.GetRoot(token)))
            {
                var operations = model.GetOperation(code, token).DescendantsAndSelf().ToList();
                MayCallDirectly |= operations.Exists(operation => DirectUse.Is(operation, changed));
                SelfUses.AddRange(SelfUse.In(code, operations, model, token));
                if (operations.Exists(SetUpCode.IsSetUp)
                    || SetUpCode.IsOfMarker(code, model, token)
                    || SetUpCode.HasMarker(code, model, token))
                {
                    SetUp.Add(code);
                }
            }
        }

        public string Context { get; }

        public string Declarations { get; }

        public bool MayCallDirectly { get; }

        public List<SyntaxNode> SetUp { get; } = [];

        public List<SelfUse> SelfUses { get; } = [];
    }
}
