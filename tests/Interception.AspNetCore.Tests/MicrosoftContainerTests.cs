extern alias minimal;
extern alias ruled;

using Interception.DependencyInjection;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Interception.AspNetCore.Tests;

/// <summary>What is true only of a web app on Microsoft's container. CI also runs the other tests on it.</summary>
public class MicrosoftContainerTests
{
    [Fact]
    public async Task One_line_gives_an_app_without_controllers_its_guards_and_their_answers()
    {
        await using var app = await new TestApp
        {
            Calls = Calls.OnMicrosoftsContainer,
            HasMvc = false,
            Add = services => services.AddScoped<Safe>(),
            Map = app => app.MapGet("/", (Safe safe) => safe.Open()),
        }.StartAsync();

        Assert.Equal(403, (await app.GetAsync("/")).Status);
        Assert.IsType<ServiceProvider>(app.Services);
    }

    [Fact]
    public async Task A_WebApplicationFactorys_registrations_are_intercepted_too()
    {
        var journal = new Journal();
        await using var factory = new WebApplicationFactory<minimal::Program>().WithWebHostBuilder(host => host
            .ConfigureLogging(logging => logging.ClearProviders())
            .ConfigureTestServices(services => services.AddSingleton(journal).AddSingleton<Late>()));
        using var client = factory.CreateClient();

        factory.Services.GetRequiredService<Late>().Run();

        Assert.Equal(["Run"], journal.Entries);
        Assert.Equal(HttpStatusCode.Forbidden, (await client.GetAsync("/secret")).StatusCode);
    }

    [Fact]
    public async Task Both_set_ups_together_are_a_problem()
    {
        await using var app = new TestApp { Calls = Calls.OnMicrosoftsContainer | Calls.AutofacFactory | Calls.RegisterInterception };

        var error = await Assert.ThrowsAnyAsync<Exception>(app.StartAsync);

        Assert.Equal("INT401", Assert.Single(Assert.IsType<InterceptionException>(error.GetBaseException()).Problems).Id);
    }

    [Fact]
    public void So_is_a_later_UseDefaultServiceProvider()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.AddInterception();
        builder.Host.UseDefaultServiceProvider(options => options.ValidateScopes = true);

        Assert.Contains("pass the ServiceProviderOptions to AddInterception", Assert.Throws<InterceptionException>(builder.Build).Message);
    }

    [Fact]
    public void So_is_an_earlier_factory_for_another_container()
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ApplicationName = "Interception" });
        builder.Host.UseInterception();
        builder.AddInterception();

        Assert.Contains("INT401", Assert.ThrowsAny<Exception>(builder.Build).GetBaseException().Message);
    }

    [Fact]
    public void An_earlier_UseDefaultServiceProvider_is_replaced()
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ApplicationName = "Interception" });
        builder.WebHost.UseTestServer();
        builder.Host.UseDefaultServiceProvider(options => options.ValidateScopes = true);
        builder.AddInterception().Services.AddSingleton<Safe>();

        using var app = builder.Build();

        Assert.Throws<GuardRefusedException>(app.Services.GetRequiredService<Safe>().Open);
    }

    [Fact]
    public async Task The_rules_of_an_app_and_of_its_WebApplicationFactory_add_up()
    {
        await using var factory = new FactoryWithRule();
        using var client = factory.CreateClient();

        Assert.Equal(HttpStatusCode.Forbidden, (await client.GetAsync("/")).StatusCode);
        Assert.Equal("desk", factory.Services.GetRequiredService<ruled::RuledApp.Desk>().Name());
        Assert.Equal(["Name"], factory.Services.GetRequiredService<Journal>().Entries);
    }

    [Fact]
    public void A_web_apps_two_builders_share_one_set_up()
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ApplicationName = "Interception" });
        builder.WebHost.UseTestServer();
        var seen = new List<InterceptionOptions>();

        builder.AddInterception(seen.Add).Host.AddInterception(seen.Add);

        using var app = builder.Build();
        Assert.Same(seen[0], seen[1]);
    }

    [Fact]
    public void A_lifecycle_hook_is_a_problem()
    {
        var error = Assert.Throws<InterceptionException>(() => new ServiceCollection().AddSingleton<Hooked>().BuildInterceptedProvider());

        Assert.Equal("INT402", Assert.Single(error.Problems).Id);
    }

    private sealed class FactoryWithRule : WebApplicationFactory<ruled::RuledApp.Desk>
    {
        protected override IHost CreateHost(IHostBuilder builder) => base.CreateHost(builder
            .AddInterception(options => options.ForClassesAssignableTo<ruled::RuledApp.Desk>().Append(new NotedAttribute()))
            .ConfigureLogging(logging => logging.ClearProviders())
            .ConfigureServices(services => services.AddSingleton<Journal>()));
    }

    public sealed class Safe
    {
        [UseGuard<Refuses>]
        public string Open() => "gold";
    }

    [Noted]
    public sealed class Late
    {
        public void Run() => GC.KeepAlive(this);
    }

    public sealed class Hooked : IOnModuleInit
    {
        public Task OnModuleInitAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }

    private sealed class Refuses : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
    }
}
