using System.Collections.Immutable;

namespace Interception.CodeFixes;

/// <summary>
/// Adds the set-up call that fits the builder, from each of the library's packages that the project has.
/// </summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(SetUpFix))]
[System.Composition.Shared]
internal sealed class SetUpFix : ReplaceNodeFix
{
    private const string ForAutofac = "Interception.Autofac";
    private const string ForMicrosoft = "Interception.DependencyInjection";
    private const string ForWeb = "Interception.AspNetCore";

    public override ImmutableArray<string> FixableDiagnosticIds { get; } = [ProblemIds.NeverSetUp];

    protected override IEnumerable<Change> ChangesFor(Diagnostic diagnostic, SyntaxNode node, SemanticModel model)
    {
        if (node.Parent is not MemberAccessExpressionSyntax { Parent: InvocationExpressionSyntax build } access
            || model.GetSymbolInfo(access.Expression).Symbol is ITypeSymbol
            || model.GetTypeInfo(access.Expression).Type is not { } builder)
        {
            yield break;
        }

        if (access.Name.Identifier.ValueText == "BuildServiceProvider")
        {
            if (Has(ForMicrosoft) && build.ArgumentList.Arguments.Count == 0)
            {
                var name = SyntaxFactory.IdentifierName("BuildInterceptedProvider");
                yield return new("Call BuildInterceptedProvider()", node, name, ForMicrosoft);
            }

            yield break;
        }

        // AddInterception would take the place of a container that the app has chosen.
        var hasOwnContainer = model.Compilation.SyntaxTrees
            .Any(file => file.ToString().Contains("ServiceProviderFactory"));
        var isHost = Is("IHostApplicationBuilder") || Is("IHostBuilder");
        (bool Fits, string Call, string Package)[] setups =
        [
            (Is("ContainerBuilder"), "RegisterInterception", ForAutofac),
            (isHost && !hasOwnContainer, "AddInterception", ForMicrosoft),
            (Is("IHostBuilder"), "UseInterception", ForWeb),
            (Is("WebApplicationBuilder") && access.Expression is IdentifierNameSyntax, "Host.UseInterception", ForWeb),
        ];
        foreach (var (_, call, package) in setups.Where(setup => setup.Fits && Has(setup.Package)))
        {
            if (Add(call, access.Expression, package) is { } change)
            {
                yield return change;
            }
        }

        bool Has(string package) => model.Compilation.ReferencedAssemblyNames.Any(assembly => assembly.Name == package);

        bool Is(string type) => builder.Name == type || builder.AllInterfaces.Any(contract => contract.Name == type);
    }

    // A variable gets a statement of its own. Any other builder gets the call in its chain, since each returns the
    // builder.
    private static Change? Add(string call, ExpressionSyntax builder, string package)
    {
        var title = $"Call {call}()";
        var setUp = SyntaxFactory.ParseExpression($"{builder}.{call}()");
        var statement = builder.Ancestors()
            .TakeWhile(node => node is not AnonymousFunctionExpressionSyntax and not ArrowExpressionClauseSyntax)
            .OfType<StatementSyntax>()
            .FirstOrDefault();
        if (builder is not IdentifierNameSyntax || statement?.Parent is not (BlockSyntax or GlobalStatementSyntax))
        {
            return call.Contains(".") ? null : new(title, builder, setUp.WithTriviaFrom(builder), package);
        }

        var line = SyntaxFactory.ExpressionStatement(setUp)
            .WithLeadingTrivia(Lines.IndentOf(statement))
            .WithTrailingTrivia(Lines.EndIn(statement.SyntaxTree.GetRoot()));
        if (statement.Parent is GlobalStatementSyntax { Parent: { } file } global)
        {
            return new(title, file, file.InsertNodesBefore(global, [SyntaxFactory.GlobalStatement(line)]), package);
        }

        return new(title, statement.Parent, statement.Parent.InsertNodesBefore(statement, [line]), package);
    }
}
