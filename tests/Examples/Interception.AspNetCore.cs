// sdk: Microsoft.NET.Sdk.Web
// needs: Interception.DependencyInjection
// project: <ItemGroup><AssemblyAttribute Include="Microsoft.AspNetCore.Hosting.HostingStartupAttribute">
// project:   <_Parameter1>typeof(Visitor.Startup)</_Parameter1><_Parameter1_IsLiteral>true</_Parameter1_IsLiteral>
// project: </AssemblyAttribute></ItemGroup>
// prints: Hello, ann; Forbidden
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
// block: docs/aspnet-core.md 1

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
        public void Configure(IWebHostBuilder builder) =>
            builder.UseUrls("http://127.0.0.1:0").ConfigureServices(services => services.AddHostedService<Visitor>());
    }
}
