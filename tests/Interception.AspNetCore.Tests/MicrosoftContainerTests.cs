extern alias minimal;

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
    public void So_is_UseDefaultServiceProvider_whichever_comes_first()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.Host.UseDefaultServiceProvider(options => options.ValidateScopes = true);
        builder.AddInterception();

        Assert.Contains("pass the ServiceProviderOptions to AddInterception", Assert.Throws<InterceptionException>(builder.Build).Message);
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
