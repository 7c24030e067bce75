namespace Interception.Analyzers.Tests;

public sealed class TwinTests
{
    private const string Classes = """

        public record Server(string Host) { [Guard] public void Stop() { } }
        public record Plain(string Host);
        public class Settable { public string Host { get; set; } [Guard] public void Stop() { } }
        public class Farm { public Server[] Servers { get; set; } public Farm Next { get; set; } }
        public class Till { public Till() { } public Till(TimeProvider clock) { } [Guard] public void Open() { } }
        public class Decided { public Decided() { } [ActivatorUtilitiesConstructor] public Decided(TimeProvider clock) { } [Guard] public void Open() { } }
        """;

    [Theory]
    [InlineData("/*INT036 warning*/ settings.Get<Server>()")]
    [InlineData("/*INT036 warning*/ settings.Get<List<Server>>()")]
    [InlineData("/*INT036 warning*/ settings.Get(typeof(Server))")]
    [InlineData("/*INT036 warning*/ settings.Bind(new Farm())")]
    [InlineData("/*INT036 warning*/ services.Configure<Farm>(settings)")]
    [InlineData("/*INT036 warning*/ services.AddOptions<Farm>().BindConfiguration(\"farm\")")]
    [InlineData("/*INT025 warning*/ ActivatorUtilities.CreateFactory<Till>([typeof(TimeProvider)])")]
    [InlineData("/*INT025 warning*/ ActivatorUtilities.CreateFactory(typeof(Till), [])")]
    public async Task A_call_that_a_twin_makes_fail_is_a_warning_unless_guards_are_not_woven(string call)
    {
        await Calling(call).VerifyAsync();

        Assert.Empty(await Calling(call).With("InterceptionWeaveGuards", "false").AnalyzeAsync());
    }

    [Theory]
    [InlineData("settings.Get<List<Plain>>()")]
    [InlineData("settings.Get<Settable>()")]
    [InlineData("settings.Bind((Server)null)")]
    [InlineData("ActivatorUtilities.CreateFactory<Decided>([])")]
    [InlineData("ActivatorUtilities.CreateFactory<Server>([typeof(string)])")]
    public Task Any_other_is_fine(string call) => Calling(call).VerifyAsync();

    [Fact]
    public Task So_is_binding_by_generated_code() => Calling("settings.Get<Server>()").With("EnableConfigurationBindingGenerator", "true").VerifyAsync();

    [Fact]
    public async Task A_class_of_another_project_counts_if_it_was_woven_there()
    {
        using var outputs = new Outputs();
        var subject = new Subject("using Microsoft.Extensions.Configuration; class C { object M(IConfiguration settings) => settings.Get<Server>(); }");
        var user = outputs.Reference(subject, Classes, Route.Project);

        Assert.Empty(await user.AnalyzeAsync());
        outputs.Build(new Subject(Classes) { Name = "Library" }, "Proxy");
        Assert.Equal("INT036", Assert.Single(await user.AnalyzeAsync()).Id);
    }

    private static Subject Calling(string call) =>
        new($"using Microsoft.Extensions.Configuration; class C {{ void M(IConfiguration settings, IServiceCollection services) => {call}; }}{Classes}");
}
