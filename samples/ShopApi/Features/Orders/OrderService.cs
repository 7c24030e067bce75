using System.ComponentModel.DataAnnotations;
using Microsoft.EntityFrameworkCore;
using ShopApi.Features.Catalog;
using ShopApi.Features.Orders.Models;

namespace ShopApi.Features.Orders;

public sealed record NewOrder(int ProductId, [Range(1, 99)] int Count);

public sealed record NewNote([Required, StringLength(200)] string Text);

[Log, Validate]
public sealed class OrderService(DbSet<Order> orders)
{
    [Timeout(5000)]
    public Task<List<Order>> ListAsync(string customer, CancellationToken token) =>
        OrdersOf(customer).AsNoTracking().OrderBy(order => order.Id).ToListAsync(token);

    // Of two orders that change one product's stock at once, the second finds it changed, and starts again from the new stock.
    [Evict(ProductService.Catalog)]
    [Retry(Retries = 10, DelayMilliseconds = 10, On = [typeof(DbUpdateConcurrencyException)])]
    [Transactional<ModelContext>]
    public async Task<Order> PlaceAsync(string customer, NewOrder order) =>
        (await orders.AddAsync(Order.Place(customer, order.ProductId, order.Count))).Entity;

    [Transactional<ModelContext>]
    public async Task<Order> AddNoteAsync(string customer, int id, NewNote note)
    {
        var order = await OrdersOf(customer).SingleOrDefaultAsync(order => order.Id == id)
            ?? throw new ArgumentRejectedException(nameof(id), "You have no such order.");
        order.AddNote(note.Text);
        return order;
    }

    private IQueryable<Order> OrdersOf(string customer) => orders.Include(order => order.Notes).Where(order => order.Customer == customer);
}
