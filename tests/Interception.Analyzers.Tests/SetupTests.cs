using System.Globalization;

namespace Interception.Analyzers.Tests;

public sealed class SetupTests
{
    private const string Logged = "\n[Log] public class Orders { public void Place() { } }";
    private const string Guarded = "\npublic class Bank { [Guard] public void Open() { } }";

    [Theory]
    [InlineData("new ContainerBuilder()./*INT027 info*/Build();")]
    [InlineData("new ServiceCollection()./*INT027 info*/BuildServiceProvider();")]
    [InlineData("WebApplication.CreateBuilder()./*INT027 info*/Build();")]
    [InlineData("Host.CreateApplicationBuilder()./*INT027 info*/Build();")]
    [InlineData("Host.CreateDefaultBuilder()./*INT027 info*/Build();")]
    [InlineData("await Host.CreateDefaultBuilder()./*INT027 info*/RunConsoleAsync();")]
    [InlineData("var b = WebApplication.CreateBuilder(); b.Services.AddControllers().AddInterception(); b./*INT027 info*/Build();")]
    [InlineData("// RegisterInterception\nnew ContainerBuilder()./*INT027 info*/Build();")]
    public Task A_program_with_marked_classes_that_never_sets_up_is_told(string program) => Program(program + Logged).VerifyAsync();

    [Theory]
    [InlineData("new ContainerBuilder().RegisterInterception().Build();")]
    [InlineData("var services = new ServiceCollection(); services.BuildServiceProvider(); services.BuildInterceptedProvider();")]
    [InlineData("WebApplication.CreateBuilder().AddInterception().Build();")]
    [InlineData("Host.CreateDefaultBuilder().UseInterception().Build();")]
    [InlineData("new ContainerBuilder().RegisterModulesFrom(\"plugins\").Build();")]
    [InlineData("Interception.EntityFrameworkCore.DatabaseRegistrationExtensions.RegisterDatabase(new(), options => { }).Build();")]
    [InlineData("new ContainerBuilder().Build(); class ShopModule : FeatureModule;")]
    [InlineData("new Microsoft.Extensions.Configuration.ConfigurationBuilder().Build();")]
    public Task Any_set_up_call_or_no_container_is_fine(string program) => Program(program + Guarded).VerifyAsync();

    [Fact]
    public async Task A_guard_makes_it_a_warning_that_names_the_class()
    {
        var found = await Program("new ContainerBuilder()./*INT027 warning*/Build();" + Logged + Guarded).VerifyAsync();

        Assert.Equal(
            "Shop: Nothing sets interception up, so no marker runs, such as [UseGuard<IGuard>] of Bank. Call RegisterInterception() on the builder.",
            found[0].GetMessage(CultureInfo.InvariantCulture));
    }

    [Fact]
    public async Task Only_a_program_with_marked_classes_needs_a_set_up()
    {
        await Program("new ContainerBuilder().Build(); [Interceptable] class Plain { public void M() { } }").VerifyAsync();
        await Program("new ContainerBuilder().Build();" + Guarded).With("IsTestProject", "true").VerifyAsync();
        await new Subject("class Startup { object Make() => new ContainerBuilder().Build(); }" + Guarded).VerifyAsync();
    }

    [Theory]
    [InlineData(Route.Editor)]
    [InlineData(Route.Project)]
    [InlineData(Route.Package)]
    public async Task A_reference_can_bring_the_marked_classes_and_the_set_up(Route route)
    {
        const string Registers = "var builder = new ContainerBuilder(); builder.RegisterType<Bank>(); ";
        const string SetsUp = "public static class Setup { public static void Apply(ContainerBuilder builder) => builder.RegisterInterception(); }";
        using var outputs = new Outputs();

        await outputs.Reference(Program(Registers + "builder./*INT027 warning*/Build();"), Guarded, route).VerifyAsync();
        await outputs.Reference(Program("new ContainerBuilder()./*INT027 info*/Build();"), Guarded, route).VerifyAsync();
        await outputs.Reference(Program(Registers + "Setup.Apply(builder); builder.Build();"), SetsUp + Guarded, route).VerifyAsync();
        await outputs.Reference(Program(Registers + "builder.Build();"), "class Banking : FeatureModule;" + Guarded, route).VerifyAsync();
    }

    private static Subject Program(string source) => new(source) { IsProgram = true };
}
