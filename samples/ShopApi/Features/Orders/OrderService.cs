using System.ComponentModel.DataAnnotations;
using Microsoft.EntityFrameworkCore;
using ShopApi.Features.Catalog;
using ShopApi.Features.Orders.Models;

namespace ShopApi.Features.Orders;

public sealed record NewOrder(int ProductId, [Range(1, 99)] int Count);

[Log, Validate]
public sealed class OrderService(DbSet<Order> orders)
{
    [Timeout(5000)]
    public Task<List<Order>> ListAsync(string customer, CancellationToken token) =>
        orders.AsNoTracking().Where(order => order.Customer == customer).OrderBy(order => order.Id).ToListAsync(token);

    // Of two orders that change one product's stock at once, the second finds it changed, and starts again from the new stock.
    [Evict(ProductService.Catalog)]
    [Retry(Retries = 10, DelayMilliseconds = 10, On = [typeof(DbUpdateConcurrencyException)])]
    [Transactional<ModelContext>]
    public async Task<Order> PlaceAsync(string customer, NewOrder order) =>
        (await orders.AddAsync(new() { Customer = customer, ProductId = order.ProductId, Count = order.Count })).Entity;
}
