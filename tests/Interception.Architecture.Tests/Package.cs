using System.Collections.Concurrent;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Interception.Architecture.Tests;

/// <summary>A file's use of a type or a member.</summary>
/// <param name="File">The file that uses it, from the package's folder.</param>
/// <param name="Symbol">What is used.</param>
/// <param name="DeclaredIn">The package's file that declares it, if one does.</param>
internal sealed record Use(string File, ISymbol Symbol, string? DeclaredIn)
{
    public string Assembly => Symbol.ContainingAssembly?.Name ?? "";

    public override string ToString() => $"{File} uses {Symbol}";
}

/// <summary>One package's source, as the compiler binds it.</summary>
internal sealed class Package
{
    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; "
        + "global using System.Threading; global using System.Threading.Tasks; global using Microsoft.Extensions.DependencyInjection;";

    private static readonly ConcurrentDictionary<string, Package> ByName = [];

    private static readonly string Repository =
        typeof(Package).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "Repository").Value;

    private readonly string _name;

    private Package(string name)
    {
        _name = name;
        var root = Path.Combine(Repository, "src", name);
        Files = [.. Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(root, path).Replace('\\', '/'))
            .Where(file => file.Split('/')[0] is not ("bin" or "obj"))];

        var trees = Files.Select(file => CSharpSyntaxTree.ParseText(File.ReadAllText(Path.Combine(root, file)), path: file)).ToList();
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => Path.GetFileNameWithoutExtension(path) != name)
            .Select(path => MetadataReference.CreateFromFile(path));
        var compilation = CSharpCompilation.Create(name, [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)], references);
        Uses = [.. trees.AsParallel().SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree)))];
    }

    public string[] Files { get; }

    public Use[] Uses { get; }

    public static Package Named(string name) => ByName.GetOrAdd(name, static key => new Package(key));

    public static string PathOf(string package, string file) => Path.Combine(Repository, "src", package, file);

    /// <summary>The folders in the package's table on the architecture page, from the top.</summary>
    public List<string> DocumentedFolders()
    {
        var page = File.ReadAllLines(Path.Combine(Repository, "docs", "architecture.md"));
        var table = page.SkipWhile(line => !line.StartsWith($"| `src/{_name}/` |", StringComparison.Ordinal)).TakeWhile(line => line is ['|', ..]);
        return [.. table.Skip(2).Select(row => Regex.Match(row, @"^\| `(\w+)/` \|").Groups[1].Value)];
    }

    private static IEnumerable<Use> UsesIn(SemanticModel model) =>
        from name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
        let symbol = model.GetSymbolInfo(name).Symbol
        where symbol is not (null or INamespaceSymbol)
        select new Use(model.SyntaxTree.FilePath, symbol, symbol.Locations.Select(place => place.SourceTree?.FilePath).Min());
}
