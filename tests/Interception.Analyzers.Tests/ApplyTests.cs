using System.Globalization;
using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;

namespace Interception.Analyzers.Tests;

/// <summary><c>[assembly: Apply]</c> means the same to the analyzers, the build step and the container.</summary>
public sealed class ApplyTests
{
    private const string Fire = "public async void Fire() => await Task.Yield();";
    private const string Bundle = "class BundleAttribute : CompositeAttribute { public override IEnumerable<Attribute> Expand() => [new Guard()]; }";

    [Theory]
    [InlineData("LogAttribute", $"class CHandler {{ {Fire} }}", "[Log] applied to the class")]
    [InlineData("LogAttribute", $"[Log] class CHandler {{ {Fire} }}", "[Log] on the class")]
    [InlineData("LogAttribute", $"class BaseHandler {{ }} class C : BaseHandler {{ {Fire} }}", "[Log] applied to BaseHandler")]
    [InlineData("LogAttribute", $"class Outer<T> {{ class InnerHandler {{ }} }} class C {{ {Fire} }}", null)]
    [InlineData("LogAttribute", $"[NoIntercept] class CHandler {{ {Fire} }}", null)]
    [InlineData("LogAttribute", $"class AHandler {{ }} class CEventHandler {{ {Fire} }}", null)]
    [InlineData("NoInterceptAttribute", $"[Log] class B {{ }} class CHandler : B {{ {Fire} }}", null)]
    public async Task The_analyzer_and_the_container_give_the_same_verdict_in_the_same_words(string attribute, string classes, string? marker)
    {
        var subject = new Subject($$"""
            [assembly: Apply<{{attribute}}>("Shop.**.*Handler", Exclude = ["**.*EventHandler"])]
            namespace Shop { class NoEventHandler; {{classes}} }
            """);
        using var outputs = new Outputs();

        var findings = await subject.AnalyzeAsync();
        var problems = SameVerdictTests.ProblemsOf(outputs.Build(subject, "Proxy").GetTypes().Single(type => type.Name[0] == 'C'));

        Assert.Equal(
            problems.Select(problem => $"{problem.Id} {problem.Member}: {problem.Cause} {problem.Fix}"),
            findings.Select(finding => $"{finding.Id} {finding.GetMessage(CultureInfo.InvariantCulture)}"));
        Assert.Equal(marker, problems.SingleOrDefault()?.Cause.Split(" cannot run")[0]);
    }

    [Theory]
    [InlineData(Route.Editor)]
    [InlineData(Route.Project)]
    [InlineData(Route.Package)]
    public async Task New_on_a_class_that_another_project_has_applied_a_guard_to_is_a_warning(Route route)
    {
        using var outputs = new Outputs();
        var user = new Subject("class User { void M() { /*INT028 warning*/ new Bank().Open(); new Shop().Open(); } }");

        await outputs.Reference(user, $$"""
            [assembly: Apply<BundleAttribute>("B*k")]
            public class Bank { public void Open() { } }
            public class Shop { public void Open() { } }
            public {{Bundle}}
            """, route).VerifyAsync();
    }

    [Theory]
    [InlineData("LogAttribute", true, false)]
    [InlineData("InterceptableAttribute", true, false)]
    [InlineData("Guard", true, true)]
    [InlineData("BundleAttribute", true, true)]
    [InlineData("WovenAttribute", false, true)]
    [InlineData("ObsoleteAttribute", false, false)]
    public void The_build_step_opens_or_weaves_the_class_as_if_the_attribute_were_written(string attribute, bool isOpened, bool isWoven)
    {
        using var outputs = new Outputs();
        var assembly = outputs.Build(new Subject($$"""
            [assembly: Apply<{{attribute}}>("*Handler", Exclude = ["Event*"])]
            public sealed class OrderHandler { public void Run() { } }
            public sealed class EventHandler { public void Run() { } }
            {{Bundle}}
            """), "Proxy");

        Assert.Equal((isOpened, isWoven), ShapeOf(assembly.GetType("OrderHandler")));
        Assert.Equal((false, false), ShapeOf(assembly.GetType("EventHandler")));
    }

    [Fact]
    public void The_build_step_weaves_the_heir_of_a_class_that_another_assembly_has_applied_a_guard_to()
    {
        using var outputs = new Outputs();
        var user = outputs.Reference(
            new Subject("public sealed class Branch : Bank { public void Close() { } }"),
            """[assembly: Apply<Guard>("Bank")] public class Bank { }""",
            Route.Package);

        var assembly = outputs.Build(user, "Proxy");

        var library = ((PortableExecutableReference)user.References[0]).FilePath;
        AssemblyLoadContext.GetLoadContext(assembly).LoadFromStream(new MemoryStream(File.ReadAllBytes(library)));
        Assert.Equal((true, true), ShapeOf(assembly.GetType("Branch", throwOnError: true)));
    }

    [Theory]
    [InlineData("\"Shop\"", "error INT902: [assembly: Apply<LogAttribute>(\"Shop\")] matches no class")]
    [InlineData("\"shop.*\"", "error INT902: [assembly: Apply<LogAttribute>(\"shop.*\")] matches no class")]
    [InlineData("\"Shop.IOrders\"", "error INT902: [assembly: Apply<LogAttribute>(\"Shop.IOrders\")] matches no class")]
    [InlineData("null", "error INT902: [assembly: Apply<LogAttribute>(\"\")] matches no class")]
    [InlineData("\"Shop.*\", Exclude = [\"**\"]", "error INT902: [assembly: Apply<LogAttribute>(\"Shop.*\")] covers no class")]
    [InlineData("\"Shop.*\", Exclude = [\"Orders\"]", "warning INT902: \"Orders\" in Exclude takes no class out")]
    public async Task A_glob_that_matches_no_class_fails_the_build(string arguments, string problem)
    {
        var subject = new Subject($$"""
            [assembly: Apply<LogAttribute>({{arguments}})]
            namespace Shop { interface IOrders; class Orders { public void Place() { } } }
            """);
        using var outputs = new Outputs();

        Assert.StartsWith(problem, Assert.Single(outputs.RunStep(subject, "Proxy").Problems));
        await subject.VerifyAsync();
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("options.Bind(null);", true)]
    [InlineData("options.Override<LogAttribute>(log => { });", true)]
    public void Trimming_keeps_what_is_applied_and_keeps_settings_only_in_an_app_that_changes_them(string setUp, bool keepsSettings)
    {
        using var outputs = new Outputs();

        var kept = outputs.KeptForTrimming(new Subject($$"""
            [assembly: Apply<LogAttribute>("*Handler")]
            [assembly: Apply<UseGuardAttribute<Admins>>("*Handler")]
            class OrderHandler { public void Run() { } }
            class Admins : IGuard { public ValueTask<bool> CanActivateAsync(GuardContext context) => default; }
            class Program { void Configure(InterceptionOptions options) { {{setUp}} } }
            """));

        Assert.Superset(new HashSet<string> { "OrderHandler", "Admins", "Interception.LogAttribute::.ctor" }, kept.ToHashSet());
        Assert.DoesNotContain("Program", kept);
        Assert.Equal(keepsSettings, kept.Contains("Interception.LogAttribute::set_Level"));
    }

    private static (bool IsOpened, bool IsWoven) ShapeOf(Type type) =>
        (!type.IsSealed, type.GetNestedType("<Woven>", BindingFlags.NonPublic) is not null);
}
