using Autofac.Extensions.DependencyInjection;
using Interception.DependencyInjection;
using Interception.Resilience;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Interception.Aspects.Tests.Settings;

/// <summary>Settings where the options come from a host, a child scope or <c>Proxy.Create</c>.</summary>
public sealed class SetupTests() : WithSettings(ContainerKind.Autofac)
{
    [Fact]
    public void Proxy_Create_takes_settings_from_a_rule_set()
    {
        var logs = new LogRecorder();
        var rules = new Rules(options => options
            .Bind(Key("Markers:Retry:Retries", "2"))
            .Override<RetryAttribute>("**.Rates", "Book", retry => retry.Retries = 4)
            .Disable<RetryAttribute>("**.Rats"));

        var rates = Proxy.Create<Rates>(rules, logs);

        Assert.Contains("INT047", Assert.Single(logs.Entries).Message);
        Assert.Equal((3, 5), (rates.AttemptsOf(own => own.Fetch()), rates.AttemptsOf(own => own.Book())));
    }

    [Fact]
    public void Proxy_Create_reports_the_same_problems()
    {
        static string IdOf(Action<InterceptionOptions> configure) =>
            Assert.Single(Assert.Throws<InterceptionException>(() => Proxy.Create<Vault>(new Rules(configure))).Problems).Id;

        Assert.Equal("INT045", IdOf(options => options.Bind(Key("Markers:Retyr:Retries", "2"))));
        Assert.Equal("INT046", IdOf(options => options.Disable<UseGuardAttribute>()));
    }

    [Theory]
    [InlineData(ContainerKind.Autofac)]
    [InlineData(ContainerKind.Microsoft)]
    public void ConfigureInterception_wins_in_a_host_also_if_it_is_called_first(ContainerKind kind)
    {
        static void Configure(InterceptionOptions options) => options.Override<RetryAttribute>(retry => retry.Retries = 2);
        var builder = Host.CreateEmptyApplicationBuilder(new() { ApplicationName = "Interception" });
        builder.Services.AddTransient<Rates>().ConfigureInterception(options => options.Override<RetryAttribute>(retry => retry.Retries *= 2));
        builder.Services.AddSingleton<ILoggerFactory>(new LogRecorder());
        if (kind == ContainerKind.Autofac)
        {
            builder.ConfigureContainer(new AutofacServiceProviderFactory(), container => container.RegisterInterception(Configure));
        }
        else
        {
            builder.AddInterception(Configure);
        }

        using var host = builder.Build();

        Assert.Equal(5, host.Services.GetRequiredService<Rates>().AttemptsOf(rates => rates.Fetch()));
    }

    [Fact]
    public void Child_scope_adds_to_its_parents_settings_and_leaves_the_parent_alone()
    {
        using var container = Containers.With<Shelf>(options => options.Override<TagAttribute>(tag => tag.Text = "parent"));
        using var child = container.BeginLifetimeScope(builder => builder.Populate(new ServiceCollection()
            .AddTransient<Till>()
            .ConfigureInterception(options => options.Override<TagAttribute>(tag => tag.Text += " child"))));
        using var sibling = container.BeginLifetimeScope(builder => builder.RegisterType<Till>());

        child.Resolve<Till>().Count();
        sibling.Resolve<Till>().Count();

        Assert.Equal(["parent child", "parent"], container.Notes());
    }
}
