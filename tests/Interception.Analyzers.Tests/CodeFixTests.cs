using System.Composition.Hosting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Interception.Analyzers.Tests;

public sealed class CodeFixTests
{
    private const string Marked = "\n[Interception.Log] class Orders { public void Place() { } }";

    // Found as an editor finds them, by their exports.
    private static readonly CodeFixProvider[] Providers =
        [.. new ContainerConfiguration().WithAssembly(Subject.Load("Interception.CodeFixes").GetAssembly()).CreateContainer().GetExports<CodeFixProvider>()];

    [Fact]
    public Task Async_void_becomes_Task() => VerifyAsync(
        "Return Task",
        "using System;\nusing Interception;\n[Log] class C { public async void M() { } }",
        "using System;\nusing System.Threading.Tasks;\nusing Interception;\n[Log] class C { public async Task M() { } }");

    [Fact]
    public Task NoIntercept_goes_below_the_comment() => VerifyAsync(
        "Put [NoIntercept] on the method",
        "using Interception;\n[Log] class C\n{\n    // Parses.\n    public System.Span<int> M() => default;\n}",
        "using Interception;\n[Log] class C\n{\n    // Parses.\n    [NoIntercept]\n    public System.Span<int> M() => default;\n}");

    [Theory]
    [InlineData("class C { [Interception.Log] void M() { } }")]
    [InlineData("[Interception.Log] class C { public object M() => GetType().Assembly; }")]
    public Task Woven_goes_on_the_class(string source) => VerifyAsync("Put [Woven] on the class", source, "using Interception;\n\n[Woven]\n" + source);

    [Theory]
    [InlineData("public ValueTask<T> InterceptAsync")]
    [InlineData("ValueTask<T> IMethodInterceptor.InterceptAsync")]
    public Task An_intercepting_attribute_derives_from_AspectAttribute(string declaration)
    {
        const string Usings = "using System;\nusing System.Threading.Tasks;\nusing Interception;\n";
        const string Rest = "<T>(Invocation<T> call) => call.ProceedAsync();\n}";
        return VerifyAsync(
            "Derive from AspectAttribute",
            $"{Usings}class TimedAttribute : Attribute, IMethodInterceptor\n{{\n    {declaration}{Rest}",
            $"{Usings}class TimedAttribute : AspectAttribute\n{{\n    public override ValueTask<T> InterceptAsync{Rest}");
    }

    [Theory]
    [InlineData("new Autofac.ContainerBuilder()", "RegisterInterception", "Autofac")]
    [InlineData("Microsoft.AspNetCore.Builder.WebApplication.CreateBuilder()", "AddInterception", "DependencyInjection")]
    [InlineData("Microsoft.AspNetCore.Builder.WebApplication.CreateBuilder()", "Host.UseInterception", "AspNetCore")]
    public Task The_set_up_call_goes_before_Build(string builder, string call, string package) => VerifyAsync(
        $"Call {call}()",
        $"var builder = {builder};\nvar app = builder.Build();{Marked}",
        $"using Interception.{package};\n\nvar builder = {builder};\nbuilder.{call}();\nvar app = builder.Build();{Marked}");

    [Theory]
    [InlineData("Hosting", "Host.CreateDefaultBuilder()", "Build()", "UseInterception().Build()", "AspNetCore")]
    [InlineData("Hosting", "Host.CreateDefaultBuilder()", "Build()", "AddInterception().Build()", "DependencyInjection")]
    [InlineData("DependencyInjection", "new ServiceCollection()", "BuildServiceProvider()", "BuildInterceptedProvider()", "DependencyInjection")]
    public Task The_set_up_call_joins_a_chain(string library, string builder, string before, string after, string package) => VerifyAsync(
        $"Call {after.Split('.')[0]}",
        $"using Microsoft.Extensions.{library};\n{builder}.{before};{Marked}",
        $"using Interception.{package};\nusing Microsoft.Extensions.{library};\n{builder}.{after};{Marked}");

    [Theory]
    [InlineData("[Interception.Log] class C : I { public async void M() { } } interface I { void M(); }", "Put [NoIntercept] on the method")]
    [InlineData("class C { [Interception.Log] public async void M() { } }", "Return Task")]
    [InlineData("[Interception.UseGuard<Interception.IGuard>] class C { public async void M() { } }", "Return Task")]
    public async Task A_fix_that_would_not_help_is_not_offered(string source, string onlyFix)
    {
        using var workspace = new AdhocWorkspace();

        Assert.Equal(onlyFix, Assert.Single(await OffersAsync(Open(workspace, source))).Title);
    }

    private static async Task VerifyAsync(string title, string before, string after)
    {
        using var workspace = new AdhocWorkspace();
        var document = Open(workspace, before);

        var operations = await Assert.Single(await OffersAsync(document), offer => offer.Title == title).GetOperationsAsync(default);

        var changed = operations.OfType<ApplyChangesOperation>().Single().ChangedSolution.GetDocument(document.Id);
        var text = $"{await changed.GetTextAsync()}";
        Assert.Equal(after, text);
        Assert.Empty(await FindingsAsync(Open(workspace, text)));
    }

    private static Document Open(AdhocWorkspace workspace, string source)
    {
        var kind = source.EndsWith(Marked, StringComparison.Ordinal) ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary;
        var project = workspace.AddProject("Shop", LanguageNames.CSharp).AddMetadataReferences(Subject.Platform);
        return project.WithCompilationOptions(project.CompilationOptions.WithOutputKind(kind)).AddDocument("Subject.cs", source);
    }

    private static async Task<IEnumerable<Diagnostic>> FindingsAsync(Document document)
    {
        var compilation = await document.Project.GetCompilationAsync();
        Assert.DoesNotContain(compilation.GetDiagnostics(), diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        return await compilation.WithAnalyzers(Subject.Analyzers).GetAnalyzerDiagnosticsAsync();
    }

    private static async Task<List<CodeAction>> OffersAsync(Document document)
    {
        var (finding, offers) = (Assert.Single(await FindingsAsync(document)), new List<CodeAction>());
        foreach (var provider in Providers.Where(provider => provider.FixableDiagnosticIds.Contains(finding.Id)))
        {
            await provider.RegisterCodeFixesAsync(new CodeFixContext(document, finding, (offer, _) => offers.Add(offer), default));
        }

        return offers;
    }
}
