using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;

namespace Interception.Tests;

public class HostTests
{
    private readonly Journal _journal = new();

    [Fact]
    public async Task One_line_covers_a_worker_that_is_registered_later_and_the_provider_is_Microsofts()
    {
        var builder = NewBuilder().AddInterception();
        builder.Services.AddHostedService<Worker>();
        using var host = builder.Build();

        await host.StartAsync();
        await ((BackgroundService)host.Services.GetServices<IHostedService>().Single()).ExecuteTask;
        await host.StopAsync();

        Assert.Equal(["ExecuteAsync"], _journal.Entries);
        Assert.IsType<ServiceProvider>(host.Services);
    }

    [Fact]
    public void The_rules_of_several_calls_add_up()
    {
        var builder = NewBuilder().AddInterception(Note("one")).AddInterception(Note("two"));
        builder.Services.AddSingleton<Service>();
        using var host = builder.Build();

        host.Services.GetRequiredService<Service>().Run();

        Assert.Equal(["one", "two"], _journal.Entries);
    }

    [Theory]
    [InlineData("Development", null, true)]
    [InlineData("Production", null, false)]
    [InlineData("Development", false, false)]
    [InlineData("Production", true, true)]
    public void It_validates_as_the_host_would_unless_it_is_told_otherwise(string environment, bool? told, bool validates)
    {
        var builder = NewBuilder(environment).AddInterception(providerOptions: told is { } value ? new() { ValidateOnBuild = value } : null);
        builder.Services.AddSingleton<Uri>();

        Assert.Equal(validates, Record.Exception(() => builder.Build().Dispose()) is AggregateException);
    }

    [Fact]
    public void A_factory_that_replaces_the_hook_stops_the_host_and_says_why()
    {
        var builder = NewBuilder().AddInterception();
        builder.ConfigureContainer(new DefaultServiceProviderFactory());

        Assert.Equal("INT401", Assert.Single(Assert.Throws<InterceptionException>(builder.Build).Problems).Id);
    }

    [Fact]
    public void The_older_host_builder_takes_the_same_line()
    {
        using var host = NewOlderBuilder().AddInterception(Note("one")).AddInterception(Note("two"))
            .ConfigureServices(services => services.AddSingleton(_journal).AddSingleton<Service>())
            .Build();

        host.Services.GetRequiredService<Service>().Run();

        Assert.Equal(["one", "two"], _journal.Entries);
    }

    [Fact]
    public void The_older_host_builder_validates_in_development_and_notices_another_factory()
    {
        var invalid = NewOlderBuilder().UseEnvironment("Development").AddInterception().ConfigureServices(services => services.AddSingleton<Uri>());
        var replaced = NewOlderBuilder().AddInterception().UseDefaultServiceProvider(_ => { });

        Assert.Throws<AggregateException>(invalid.Build);
        Assert.Equal("INT401", Assert.Single(Assert.Throws<InterceptionException>(replaced.Build).Problems).Id);
    }

    [Fact]
    public void A_problem_stops_the_build()
    {
        var builder = NewBuilder().AddInterception();
        builder.Services.AddSingleton<Faulty>();

        Assert.Equal("INT003", Assert.Single(Assert.Throws<InterceptionException>(builder.Build).Problems).Id);
    }

    private static Action<InterceptionOptions> Note(string label) => options => options.ForClassesAssignableTo<Service>().Append(new NotedAttribute(label));

    private static IHostBuilder NewOlderBuilder() =>
        new HostBuilder().ConfigureHostConfiguration(settings => settings.AddInMemoryCollection([new(HostDefaults.ApplicationKey, "Interception")]));

    // Not named after this assembly, whose many marked classes would each be a warning.
    private HostApplicationBuilder NewBuilder(string environment = "Production")
    {
        var builder = Host.CreateEmptyApplicationBuilder(new() { EnvironmentName = environment, ApplicationName = "Interception" });
        builder.Services.AddSingleton(_journal);
        return builder;
    }

    public class Worker : BackgroundService
    {
        [Noted]
        protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.CompletedTask;
    }

    public class Service
    {
        public virtual void Run() => GC.KeepAlive(this);
    }

    public class Faulty
    {
        [Noted]
        public virtual async void Run() => await Task.Yield();
    }
}
