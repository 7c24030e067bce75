using System.Collections.Immutable;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Interception.Analyzers;

/// <summary>
/// Runs the project's other source generators, Razor's among them. Their code can call a marked class too, and no
/// generator is shown it.
/// </summary>
internal sealed class OtherGenerators(string[] analyzers)
{
    private readonly Lazy<ISourceGenerator[]?> _generators = new(() => Load(analyzers));

    // It remembers its last run, so that an edit generates only what it affects.
    private GeneratorDriver? _driver;

    /// <summary>
    /// The compilation with the other generators' code added. Null if one of them did not load, or failed.
    /// </summary>
    public Compilation? AddTo(
        Compilation compilation,
        ImmutableArray<AdditionalText> files,
        ParseOptions language,
        AnalyzerConfigOptionsProvider options,
        CancellationToken token)
    {
        if (_generators.Value is not { } generators)
        {
            return null;
        }

        // What they add before they look at the code is there already, in a folder that has the generator's name.
        var folders = new HashSet<string>(generators.Select(generator => generator.GetGeneratorType().FullName));
        var generated = compilation.SyntaxTrees.Where(tree => tree.FilePath.Split('/', '\\').Any(folders.Contains));
        var written = compilation.RemoveSyntaxTrees(generated);

        var driver = (_driver ?? CSharpGeneratorDriver.Create(generators))
            .ReplaceAdditionalTexts(files)
            .WithUpdatedParseOptions(language)
            .WithUpdatedAnalyzerConfigOptions(options)
            .RunGeneratorsAndUpdateCompilation(written, out var whole, out _, token);
        _driver = driver;
        return driver.GetRunResult().Results.Any(result => result.Exception is not null) ? null : whole;
    }

    private static ISourceGenerator[]? Load(string[] analyzers)
    {
        var failed = false;
        var generators = new List<ISourceGenerator>();
        foreach (var path in analyzers.Distinct())
        {
            var reference = new AnalyzerFileReference(path, new LoadedAssemblies());
            reference.AnalyzerLoadFailed += (_, _) => failed = true;
            var found = reference.GetGenerators(LanguageNames.CSharp);
            generators.AddRange(found.Where(generator => generator.GetGeneratorType() != typeof(RestartGenerator)));
        }

        return failed ? null : [.. generators];
    }

    // The host has loaded every generator of the project, with its dependencies, before it runs the first.
    private sealed class LoadedAssemblies : IAnalyzerAssemblyLoader
    {
        public void AddDependencyLocation(string fullPath)
        {
        }

        public Assembly LoadFromPath(string fullPath)
        {
            var name = AssemblyName.GetAssemblyName(fullPath).FullName;
            var own = typeof(LoadedAssemblies).Assembly;
            return AppDomain.CurrentDomain.GetAssemblies()
                .Where(assembly => assembly.FullName == name)
                .OrderBy(assembly => assembly == own ? 0 : assembly.Location == fullPath ? 1 : 2)
                .First();
        }
    }
}
