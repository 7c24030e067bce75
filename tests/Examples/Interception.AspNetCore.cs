// sdk: Microsoft.NET.Sdk.Web
// needs: Interception.DependencyInjection
// prints: Hello, ann; Forbidden
using Interception;
using Interception.DependencyInjection;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;

[assembly: HostingStartup(typeof(Visitor.Startup))]

args = ["--urls", "http://127.0.0.1:0"];
// block: docs/aspnet-core.md 1

[Log]
internal sealed class Greeter
{
    public string Greet(string name) => $"Hello, {name}";

    [UseGuard<Nobody>]
    public string Secret() => "42";
}

internal sealed class Nobody : IGuard
{
    public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
}

/// <summary>Asks for both routes once the app listens, and then stops it.</summary>
internal sealed class Visitor(IServer server, IHostApplicationLifetime lifetime) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await Task.Delay(Timeout.Infinite, lifetime.ApplicationStarted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var address = new Uri(server.Features.Get<IServerAddressesFeature>()!.Addresses.Single());
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };
        using var secret = await client.GetAsync("/secret", stoppingToken);
        Console.WriteLine($"{await client.GetStringAsync("/hello/ann", stoppingToken)}; {secret.StatusCode}");
        lifetime.StopApplication();
    }

    internal sealed class Startup : IHostingStartup
    {
        public void Configure(IWebHostBuilder builder) => builder.ConfigureServices(services => services.AddHostedService<Visitor>());
    }
}
