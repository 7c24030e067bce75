using Interception.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using ShopApi.Features.Catalog.Models;
using ShopApi.Features.Orders.Models;
using ShopApi.Features.Outbox.Models;

namespace Interception.AspNetCore.Tests;

public sealed class ShopOutboxTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("shop-outbox-");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public async Task Event_is_saved_once_through_a_conflict_and_a_retry()
    {
        var connectionString = $"Data Source={Path.Combine(_folder.FullName, "shop.db")};Pooling=false";
        await using var app = new TestingSamples.ShopFactory(TestingSamples.KeysWith("key"), db => db.UseSqlite(connectionString));
        await using var scope = app.Services.CreateAsyncScope();
        var db = scope.ServiceProvider.GetRequiredService<ModelContext>();

        // The context holds a stock of 10 when another writer makes it 7.
        await db.Set<Product>().LoadAsync();
        await db.Set<Product>().ExecuteUpdateAsync(set => set.SetProperty(product => product.Stock, 7));

        // begin-snippet: outbox-conflict
        db.Add(Order.Place("ann", productId: 1, count: 2));
        try
        {
            await db.SaveChangesAsync();
        }
        catch (DbUpdateConcurrencyException conflict)    // another order has changed the stock
        {
            await conflict.Entries.Single().ReloadAsync();
            await db.SaveChangesAsync();
        }
        // end-snippet

        var (order, message) = (await db.Set<Order>().AsNoTracking().SingleAsync(), await db.Set<OutboxMessage>().AsNoTracking().SingleAsync());
        Assert.Equal(("OrderPlaced", $$"""{"Order":"{{order.Reference}}","ProductId":1,"Count":2}"""), (message.Type, message.Json));
        Assert.Equal(5, (await db.Set<Product>().AsNoTracking().SingleAsync(product => product.Id == 1)).Stock);
    }
}
