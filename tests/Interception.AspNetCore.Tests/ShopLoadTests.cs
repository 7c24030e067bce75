using System.Net.Http.Json;
using System.Text.Json;
using Interception.EntityFrameworkCore.Tests;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using ShopApi.Features.Catalog;
using ShopApi.Features.Catalog.Models;
using ShopApi.Features.Keys;
using ShopApi.Features.Orders;
using ShopApi.Features.Orders.Models;
using ShopApi.Features.Outbox.Models;

namespace Interception.AspNetCore.Tests;

/// <summary>Sends the sample more orders at once than it has stock for.</summary>
public class ShopLoadTests
{
    // An order conflicts only with one that succeeds, so with this stock it never runs out of retries.
    private const int Stock = 8;
    private const int OrdersForEach = 12;
    private const int Products = 3;

    public sealed class PostgreSqlFactAttribute : FactAttribute
    {
        public PostgreSqlFactAttribute() => Skip = PostgreSqlServer.IsAvailable ? null : $"Set {PostgreSqlServer.Variable}, or use .ci/with-postgres.";
    }

    // SQLite has one writer, so there the transactions queue.
    [Fact]
    public async Task Stock_and_orders_agree_OnSqlite()
    {
        var folder = Directory.CreateTempSubdirectory("shop-load-");
        try
        {
            await OrderAtOnceAsync(db => db.UseSqlite($"Data Source={Path.Combine(folder.FullName, "shop.db")};Pooling=false"));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    [PostgreSqlFact]
    public async Task Conflicts_are_retried_and_stock_and_orders_agree_OnPostgreSql()
    {
        var database = PostgreSqlServer.Borrow();
        try
        {
            var logs = await OrderAtOnceAsync(db => db.UseNpgsql(database));

            Assert.Contains(logs, entry => entry.Message.StartsWith("OrderService.PlaceAsync failed. Retry", StringComparison.Ordinal));
        }
        finally
        {
            PostgreSqlServer.DropDatabases();
        }
    }

    private static async Task<LogEntry[]> OrderAtOnceAsync(Action<DbContextOptionsBuilder> database)
    {
        var logs = new LogRecorder();
        await using var app = new TestingSamples.ShopFactory(TestingSamples.KeysWith("key"), database);
        app.UseKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        using var client = app.CreateClient();
        app.Services.GetRequiredService<ILoggerFactory>().AddProvider(logs);
        client.DefaultRequestHeaders.Add(KeyService.Header, "key");
        var ids = await AddProductsAsync(app.Services);

        var answers = await Task.WhenAll(Enumerable.Range(0, OrdersForEach).SelectMany(_ => ids).Select(id => OrderAsync(client, id)));

        Assert.Equal([(200, Products * Stock), (400, Products * (OrdersForEach - Stock))], answers.CountBy(status => status).Select(Pair).Order());
        var orders = await client.GetFromJsonAsync<Order[]>("/api/orders");
        var products = await client.GetFromJsonAsync<Product[]>("/api/products");
        Assert.Equal(ids.Select(id => (id, Stock)), orders.CountBy(order => order.ProductId).Select(Pair).Order());
        Assert.Equal(ids.Select(_ => 0), products.Where(product => ids.Contains(product.Id)).Select(product => product.Stock));
        Assert.Equal(orders.Select(order => order.Reference).Order(), (await PlacedInOutboxAsync(app.Services)).Order());
        return logs.Entries;

        static (int, int) Pair(KeyValuePair<int, int> count) => (count.Key, count.Value);
    }

    private static async Task<List<int>> AddProductsAsync(IServiceProvider services)
    {
        await using var scope = services.CreateAsyncScope();
        List<int> ids = [];
        for (var i = 0; i < Products; i++)
        {
            ids.Add((await scope.ServiceProvider.GetRequiredService<ProductService>().AddAsync(new($"Jam {i}", 2, Stock))).Id);
        }

        return ids;
    }

    private static async Task<IEnumerable<Guid>> PlacedInOutboxAsync(IServiceProvider services)
    {
        await using var scope = services.CreateAsyncScope();
        var messages = await scope.ServiceProvider.GetRequiredService<DbSet<OutboxMessage>>().ToListAsync();
        return messages.Select(message => JsonSerializer.Deserialize<OrderPlaced>(message.Json).Order);
    }

    // Reading the catalog in between fills the cache, which the order then has to evict.
    private static async Task<int> OrderAsync(HttpClient client, int productId)
    {
        await client.GetStringAsync("/api/products");
        using var response = await client.PostAsJsonAsync("/api/orders", new { productId, count = 1 });
        return (int)response.StatusCode;
    }
}
