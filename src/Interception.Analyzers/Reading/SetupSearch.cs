using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Interception.Analyzers;

/// <summary>
/// Looks for anything that sets interception up, in a program and in the assemblies that it references.
/// </summary>
internal sealed class SetupSearch(Compilation program, CodeReader code)
{
    private const string FeatureModule = "Interception.Autofac.FeatureModule";

    // MVC's AddInterception is missing on purpose: it needs one of these beside it.
    private static readonly (string Type, string Member)[] Calls =
    [
        ("Interception.Autofac.InterceptionRegistrationExtensions", "RegisterInterception"),
        ("Interception.Autofac.PluginRegistrationExtensions", "RegisterModulesFrom"),
        ("Interception.AspNetCore.InterceptionHostExtensions", "UseInterception"),
        ("Interception.DependencyInjection.InterceptionServiceExtensions", "AddInterception"),
        ("Interception.DependencyInjection.InterceptionServiceExtensions", "BuildInterceptedProvider"),
        ("Interception.EntityFrameworkCore.DatabaseRegistrationExtensions", "RegisterDatabase"),
    ];

    private static readonly string[] Words = [.. Calls.Select(call => call.Member), "FeatureModule"];

    /// <summary>The program's own assembly, then each other that may hold markers or a set-up call.</summary>
    public IEnumerable<IAssemblySymbol> Assemblies => program.SourceModule.ReferencedAssemblySymbols
        .Where(assembly => !Library.IsFramework(assembly) && !Library.IsCoreOrAdapter(assembly))
        .Prepend(program.Assembly);

    /// <summary>
    /// Whether anything may set interception up. The given file is searched first, since the call is nearly always
    /// beside the one that builds the container.
    /// </summary>
    public bool Finds(SemanticModel likeliest, CancellationToken cancellation) =>
        IsIn(likeliest.SyntaxTree, () => likeliest, cancellation)
        || Assemblies.Any(assembly => MayBeIn(assembly, cancellation));

    private static bool IsIn(SyntaxTree file, Func<SemanticModel> model, CancellationToken cancellation)
    {
        var text = file.GetText(cancellation).ToString();
        return Words.Any(text.Contains) && file.GetRoot(cancellation).DescendantNodes().OfType<SimpleNameSyntax>()
            .Where(name => Words.Contains(name.Identifier.ValueText))
            .Any(name => MayBeSetup(model().GetSymbolInfo(name, cancellation).Symbol));
    }

    // A name that does not bind is the compiler's to report.
    private static bool MayBeSetup(ISymbol? symbol) => symbol switch
    {
        IMethodSymbol method => Calls.Contains((AssemblyFile.NameOf(method.ContainingType), method.Name)),
        INamedTypeSymbol type => AssemblyFile.NameOf(type) == FeatureModule,
        _ => symbol is null,
    };

    private bool MayBeIn(IAssemblySymbol assembly, CancellationToken cancellation)
    {
        if (code.SourceOf(assembly) is { } source)
        {
            return source.SyntaxTrees.Any(file => IsIn(file, () => source.GetSemanticModel(file), cancellation));
        }

        // A reference assembly names only what its signatures need, so only its code can tell.
        var used = assembly.Modules.SelectMany(module => module.ReferencedAssemblies);
        if (!CodeReader.HasNoCode(assembly) && !used.Any(name => Library.IsUnder(name.Name, Library.Name)))
        {
            return false;
        }

        using var compiled = code.Open(assembly);
        return compiled is null
            || compiled.UsedTypes.Contains(FeatureModule)
            || compiled.UsedMembers.Any(Calls.Contains);
    }
}
