using Microsoft.Extensions.Hosting;

namespace Interception.Tests;

public class ManualTests
{
    [Fact]
    public void In_a_worker()
    {
        // begin-snippet: microsoft-worker
        var builder = Host.CreateApplicationBuilder();
        builder.AddInterception();
        builder.Services.AddTransient<Orders>();
        // end-snippet

        builder.Services.AddSingleton(new Journal());
        builder.Environment.ApplicationName = "Interception";
        using var host = builder.Build();
        host.Services.GetRequiredService<Orders>().Place();
        Assert.Equal(["Place"], host.Services.GetRequiredService<Journal>().Entries);
    }

    [Fact]
    public void With_no_host()
    {
        var services = new ServiceCollection().AddSingleton(new Journal()).AddTransient<Orders>();

        // begin-snippet: microsoft-provider
        using var provider = services.BuildInterceptedProvider();
        // end-snippet

        provider.GetRequiredService<Orders>().Place();
        Assert.Equal(["Place"], provider.GetRequiredService<Journal>().Entries);
    }

    [Fact]
    public void With_rules_and_the_containers_options()
    {
        var builder = Host.CreateEmptyApplicationBuilder(new() { ApplicationName = "Interception" });
        builder.Services.AddSingleton<Uri>();

        // begin-snippet: microsoft-options
        builder.AddInterception(
            options => options.ForClasses("Shop.Services.*").Append(new LogAttribute()),
            new ServiceProviderOptions { ValidateOnBuild = true, ValidateScopes = true });
        // end-snippet

        Assert.Throws<AggregateException>(builder.Build);
    }

    [Noted]
    public class Orders
    {
        public virtual void Place() => GC.KeepAlive(this);
    }
}
