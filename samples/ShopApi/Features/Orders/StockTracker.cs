using ShopApi.Features.Catalog;
using ShopApi.Features.Orders.Models;

namespace ShopApi.Features.Orders;

/// <summary>Prices each new order and takes it out of stock, in the transaction that saves it.</summary>
[EventTrackerFor<Order>]
public sealed class StockTracker(ProductService products)
{
    [Pre(EntityEvent.Insert, OnFailedSave = FailedSave.Undo)]
    public async Task ReserveAsync(Order order)
    {
        var product = await products.FindAsync(order.ProductId) ?? throw new ArgumentRejectedException(nameof(order.ProductId), "There is no such product.");
        if (product.Stock < order.Count)
        {
            throw new ArgumentRejectedException(nameof(order.Count), $"Only {product.Stock} in stock.");
        }

        product.Stock -= order.Count;
        order.Total = product.Price * order.Count;
    }
}
