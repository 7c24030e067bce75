using Interception.Caching;

namespace Interception.Aspects.Tests.Caching;

public abstract class ContributorTests(ContainerKind kind) : WithCache(kind)
{
    [Fact]
    public async Task Each_tenant_has_its_own_entries()
    {
        await using var app = Host(Register);

        Assert.Equal([1, 2, 3, 4], new[] { "a", "b", "", null }.Select((tenant, index) => As(app, tenant, orders => orders.Count(index + 1))));
        Assert.Equal([1, 2, 3, 4], new[] { "a", "b", "", null }.Select(tenant => As(app, tenant, orders => orders.Count(-1))));
    }

    [Fact]
    public async Task Entry_that_is_the_same_for_all_callers_is_shared()
    {
        await using var app = Host(Register);

        Assert.Equal((1, 1), (As(app, "a", orders => orders.Rate(1)), As(app, "b", orders => orders.Rate(2))));
    }

    [Fact]
    public async Task Eviction_reaches_the_entries_of_other_tenants()
    {
        await using var app = Host(Register);
        As(app, "a", orders => orders.Count(1));

        As(app, "admin", orders => orders.Clear());

        Assert.Equal(2, As(app, "a", orders => orders.Count(2)));
    }

    [Fact]
    public async Task Contributor_that_throws_fails_the_call()
    {
        await using var app = Host(Register);

        Assert.Throws<KeyNotFoundException>(() => As(app, "unknown", orders => orders.Count(1)));
    }

    [Fact]
    public async Task Singleton_with_a_scoped_contributor_is_warned_of()
    {
        await using var app = Host<Orders>(more: services => services.AddScoped<ICacheKeyContributor, Tenant>());

        Assert.Contains(app.Logs, entry => entry.Message.Contains("keeps one Tenant for all callers", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Object_that_is_a_contributor_has_its_own_entries()
    {
        await using var app = Host(services => services.AddTransient<Feed>());
        string Read(string source, string ifRun)
        {
            var feed = app.Get<Feed>();
            feed.Source = source;
            return feed.Read(ifRun);
        }

        Assert.Equal(("first", "second", "first"), (Read("a", "first"), Read("b", "second"), Read("a", "third")));
    }

    private static void Register(IServiceCollection services) =>
        services.AddScoped<Orders>().AddScoped<ICacheKeyContributor, Tenant>();

    private static int As(TestApp app, string? tenant, Func<Orders, int> call)
    {
        using var scope = app.Services.CreateScope();
        ((Tenant)scope.ServiceProvider.GetRequiredService<ICacheKeyContributor>()).Name = tenant;
        return call(scope.ServiceProvider.GetRequiredService<Orders>());
    }

    public sealed class Tenant : ICacheKeyContributor
    {
        public string? Name { get; set; }

        public string? GetKeyPart() => Name == "unknown" ? throw new KeyNotFoundException() : Name;
    }

    [Cache]
    public class Feed : ICacheKeyContributor
    {
        public string? Source { get; set; }

        public string Read([NotInKey] string ifRun) => ifRun;

        public string? GetKeyPart() => Source;
    }

    public class Orders
    {
        [Cache(Tags = ["orders"])]
        public int Count([NotInKey] int ifRun) => ifRun;

        [Cache(SameForAllCallers = true)]
        public int Rate([NotInKey] int ifRun) => ifRun;

        [Evict("orders")]
        public int Clear() => 0;
    }

    public sealed class OnAutofac() : ContributorTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : ContributorTests(ContainerKind.Microsoft);
}
