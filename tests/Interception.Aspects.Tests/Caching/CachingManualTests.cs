using Interception.Caching;

namespace Interception.Aspects.Tests.Caching;

public abstract class CachingManualTests(ContainerKind kind) : OnContainer(kind)
{
    [Fact]
    public async Task Product_is_cached_for_each_tenant_until_it_is_saved()
    {
        var database = new Database();
        await using var app = Build(services =>
        {
            services.AddSingleton(database).AddScoped<Tenant>();

            // begin-snippet: caching-setup
            services.AddHybridCache();
            services.AddScoped<Catalog>();
            // end-snippet
            services.AddScoped<ICacheKeyContributor, TenantKey>();
        });
        Catalog CatalogOf(string tenant, IServiceScope scope)
        {
            scope.ServiceProvider.GetRequiredService<Tenant>().Id = tenant;
            return scope.ServiceProvider.GetRequiredService<Catalog>();
        }

        using IServiceScope first = app.Services.CreateScope(), second = app.Services.CreateScope();
        var catalog = CatalogOf("a", first);
        await catalog.SaveAsync(new(1, "Tea"));
        await catalog.FindAsync(1, default);
        await database.SaveAsync(new(1, "Coffee"));

        Assert.Equal("Tea", (await catalog.FindAsync(1, default))!.Name);
        Assert.Equal("Coffee", (await CatalogOf("b", second).FindAsync(1, default))!.Name);
        await catalog.SaveAsync(new(1, "Milk"));
        Assert.Equal("Milk", (await catalog.FindAsync(1, default))!.Name);
    }

    public sealed record Product(int Id, string Name);

    public sealed class Tenant
    {
        public string? Id { get; set; }
    }

    public sealed class Database
    {
        private readonly Dictionary<int, Product> _products = [];

        public Task<Product?> FindAsync(int id, CancellationToken token) => Task.FromResult(_products.GetValueOrDefault(id));

        public Task SaveAsync(Product product) => Task.FromResult(_products[product.Id] = product);
    }

    // begin-snippet: caching-catalog
    public class Catalog(Database database)
    {
        [Cache(Seconds = 60, Tags = ["product:{id}"])]
        public Task<Product?> FindAsync(int id, CancellationToken token) => database.FindAsync(id, token);

        [Evict("product:{product.Id}")]
        public Task SaveAsync(Product product) => database.SaveAsync(product);
    }
    // end-snippet

    // begin-snippet: caching-tenant
    public sealed class TenantKey(Tenant tenant) : ICacheKeyContributor
    {
        public string? GetKeyPart() => tenant.Id;
    }
    // end-snippet

    public sealed class OnAutofac() : CachingManualTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : CachingManualTests(ContainerKind.Microsoft);
}
