using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Interception.Analyzers.Tests;

/// <summary>A project of one file, compiled in this process. A comment such as <c>/*INT003 warning*/</c> stands before each expected finding.</summary>
internal sealed record Subject(string Source)
{
    private const string Usings = """
        global using System; global using System.Collections.Generic; global using System.Threading.Tasks;
        global using Autofac; global using Interception; global using Interception.Autofac; global using Interception.DependencyInjection;
        global using Interception.AspNetCore; global using Microsoft.AspNetCore.Builder;
        global using Microsoft.Extensions.DependencyInjection; global using Microsoft.Extensions.Hosting;
        global using Guard = Interception.UseGuardAttribute<Interception.IGuard>;
        """;

    private static readonly Regex Expectation = new(@"/\*(INT\d+ (?:warning|info))\*/ ?");

    public static ImmutableArray<DiagnosticAnalyzer> Analyzers { get; } = Load("Interception.Analyzers").GetAnalyzers(LanguageNames.CSharp);

    /// <summary>.NET, ASP.NET Core, Autofac and the library, without the test framework.</summary>
    public static PortableExecutableReference[] Platform { get; } =
    [
        .. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "references.txt"))
            .Where(path => Regex.IsMatch(
                Path.GetFileName(path), @"^(System|Autofac|Microsoft\.(AspNetCore|Ext|Ent)|Interception\.(?!Analyzers|Build|CodeFixes))"))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public string Name { get; init; } = "Shop";

    public bool IsProgram { get; init; }

    public MetadataReference[] References { get; init; } = [];

    /// <summary>MSBuild properties, by the names under which Analyzers.targets hands them on.</summary>
    public Dictionary<string, string> Properties { get; init; } = [];

    public AnalyzerOptions Options => new([], new OptionsProvider(new BuildProperties(Properties)));

    public static AnalyzerFileReference Load(string assembly) => new(Path.Combine(AppContext.BaseDirectory, assembly + ".dll"), new Loader());

    public Subject With(string property, string value) => this with { Properties = new(Properties) { [property] = value } };

    public CSharpCompilation Compile()
    {
        var options = new CSharpCompilationOptions(IsProgram ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true);
        SyntaxTree[] files = [CSharpSyntaxTree.ParseText(Source, path: "Subject.cs"), CSharpSyntaxTree.ParseText(Usings)];
        var compilation = CSharpCompilation.Create(Name, files, [.. Platform, .. References], options);
        Assert.DoesNotContain(compilation.GetDiagnostics(), diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        return compilation;
    }

    /// <summary>The findings, in the file's order. Each must be one that an editor gets by analyzing that file alone.</summary>
    public async Task<List<Diagnostic>> AnalyzeAsync()
    {
        var result = await Compile().WithAnalyzers(Analyzers, Options).GetAnalysisResultAsync(default);
        Assert.Empty(result.CompilationDiagnostics.SelectMany(nonLocal => nonLocal.Value));
        return [.. result.GetAllDiagnostics().OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start)];
    }

    /// <summary>Asserts that the findings are those of the comments, and no others.</summary>
    public async Task<List<Diagnostic>> VerifyAsync()
    {
        var found = await AnalyzeAsync();
        var expected = Expectation.Matches(Source).Select(comment => $"{comment.Groups[1]} at {comment.Index + comment.Length}");
        var actual = found.Select(finding => $"{finding.Id} {finding.Severity.ToString().ToLowerInvariant()} at {finding.Location.SourceSpan.Start}");
        Assert.True(expected.SequenceEqual(actual), $"Expected: {string.Join(", ", expected)}\nFound: {string.Join(", ", actual)}\n{string.Join('\n', found)}");
        return found;
    }

    private sealed class Loader : IAnalyzerAssemblyLoader
    {
        public void AddDependencyLocation(string fullPath)
        {
        }

        public System.Reflection.Assembly LoadFromPath(string fullPath) => System.Reflection.Assembly.Load(Path.GetFileNameWithoutExtension(fullPath));
    }

    private sealed class BuildProperties(Dictionary<string, string> values) : AnalyzerConfigOptions
    {
        public override bool TryGetValue(string key, [NotNullWhen(true)] out string? value) =>
            values.TryGetValue(key.Replace("build_property.", ""), out value);
    }

    private sealed class OptionsProvider(AnalyzerConfigOptions options) : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions => options;

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => options;

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => options;
    }
}
