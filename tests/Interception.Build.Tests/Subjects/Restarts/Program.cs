using System.Reflection;
using System.Text.Json;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

// Compiles the files of Edited/ as `dotnet watch` does, before and after each edit, and prints whether the generated constant changed.
var generator = (IIncrementalGenerator)Activator.CreateInstance(Assembly.LoadFrom(args[0]).GetType("Interception.Analyzers.RestartGenerator"));
var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
    .Where(path => !Path.GetFileName(path).StartsWith("Microsoft.CodeAnalysis"))
    .Select(MetadataReference (path) => MetadataReference.CreateFromFile(path))
    .ToList();
var trees = Directory.GetFiles("Edited", "*.cs", SearchOption.AllDirectories).Select(path => Parse(File.ReadAllText(path), path)).ToList();

foreach (var edit in JsonSerializer.Deserialize<Edit[]>(File.ReadAllText("edits.json")))
{
    var file = trees.Single(tree => tree.ToString().Contains(edit.Old));
    var saved = edit.New is null ? file.WithFilePath(file.FilePath + ".cs") : Parse(file.ToString().Replace(edit.Old, edit.New), file.FilePath);
    var edited = trees.Select(tree => tree == file ? saved : tree).ToList();
    Console.WriteLine(Constant(trees, edit.Settings) == Constant(edited, edit.Settings) ? "hot" : "restart");
}

string Constant(List<SyntaxTree> sources, string settings)
{
    var app = Compile("App", sources, Compile("Lib", sources).ToMetadataReference());
    var errors = app.GetDiagnostics().Where(found => found.Severity == DiagnosticSeverity.Error && !found.GetMessage().Contains("Typo")).ToList();
    var driver = CSharpGeneratorDriver.Create(generator).AddAdditionalTexts(settings is null ? [] : [new Settings(settings)]);
    return errors.Count == 0
        ? string.Concat(driver.RunGenerators(app).GetRunResult().GeneratedTrees)
        : throw new InvalidOperationException(errors[0].ToString());
}

CSharpCompilation Compile(string name, List<SyntaxTree> sources, params MetadataReference[] projects) => CSharpCompilation.Create(
    name,
    sources.Where(tree => Path.GetFileName(Path.GetDirectoryName(tree.FilePath)) == name),
    [.. references, .. projects],
    new(OutputKind.DynamicallyLinkedLibrary));

static SyntaxTree Parse(string text, string path) => CSharpSyntaxTree.ParseText(text, path: path);

internal sealed record Edit(string Old, string New, string Settings);

internal sealed class Settings(string text) : AdditionalText
{
    public override string Path => "App.csproj.Interception.watch";

    public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(text);
}
