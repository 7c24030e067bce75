using Autofac.Extensions.DependencyInjection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Interception.Modules.Tests;

public class HostTests
{
    private readonly Journal _journal = new();

    public sealed class Worker(Journal journal) : IHostedService
    {
        public Task StartAsync(CancellationToken cancellationToken) => Task.Run(() => journal.Add("worker started"), cancellationToken);

        public Task StopAsync(CancellationToken cancellationToken) => Task.Run(() => journal.Add("worker stopped"), cancellationToken);
    }

    public sealed class App : HookedModule;

    [AutoProviders("HostTests/Worker")]
    public sealed class Jobs : FeatureModule;

    [Fact]
    public async Task Hooks_run_around_the_server_and_the_hosted_services()
    {
        await using var app = Build(builder => builder.RegisterModule<Jobs>().RegisterModule<App>());
        app.Run(context => Task.Run(() => _journal.Add("request")));

        await app.StartAsync();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        await client.GetStringAsync(app.Urls.Single());
        await app.StopAsync();

        Assert.Equal(["init App", "boot App", "worker started", "request", "worker stopped", "stop App"], _journal.Entries);
    }

    [Fact]
    public async Task A_failing_hook_keeps_the_server_from_listening()
    {
        await using var app = Build(builder =>
        {
            builder.RegisterModule<Jobs>();
            builder.RegisterInstance(new First(_journal));
            builder.RegisterInstance(new Second(_journal) { FailsIn = "init" });
        });

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => app.StartAsync());

        Assert.Contains("Second failed", error.Message);
        Assert.Equal(["init First", "init Second", "stop First"], _journal.Entries);
        Assert.Empty(app.Urls);
    }

    [Fact]
    public async Task Singletons_of_the_service_collection_have_hooks_too()
    {
        await using var app = Build(builder => builder.RegisterInterception(), services => services.AddSingleton<First>());

        await app.StartAsync();
        await app.StopAsync();

        Assert.Equal(["init First", "boot First", "stop First"], _journal.Entries);
    }

    [Fact]
    public async Task A_worker_that_is_registered_only_if_there_is_none_is_registered_and_the_hooks_still_run()
    {
        using var container = Containers.Build(builder =>
        {
            builder.RegisterModule<App>();
            builder.RegisterType<Worker>().As<IHostedService>().IfNotRegistered(typeof(IHostedService));
        });

        var services = container.Resolve<IHostedService[]>();
        await Assert.Single(services.OfType<IHostedLifecycleService>()).StartingAsync(default);

        Assert.IsType<Worker>(container.Resolve<IHostedService>());
        Assert.Equal(2, services.Length);
        Assert.Equal(["init App", "boot App"], container.Notes());
    }

    private WebApplication Build(Action<ContainerBuilder> register, Action<IServiceCollection>? add = null)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(System.Net.IPAddress.Loopback, 0));
        builder.Services.AddSingleton(_journal);
        add?.Invoke(builder.Services);
        builder.Host.UseServiceProviderFactory(new AutofacServiceProviderFactory(register));
        return builder.Build();
    }
}
