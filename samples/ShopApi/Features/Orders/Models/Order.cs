using ShopApi.Features.Outbox;

namespace ShopApi.Features.Orders.Models;

public sealed class Order : AggregateRoot
{
    public int Id { get; set; }

    /// <summary>Names the order in its events. The database makes <see cref="Id"/> only after they are drained.</summary>
    public Guid Reference { get; init; } = Guid.NewGuid();

    public required string Customer { get; set; }

    public int ProductId { get; set; }

    public int Count { get; set; }

    public decimal Total { get; set; }

    public List<OrderNote> Notes { get; } = [];

    // begin-snippet: outbox-order
    public static Order Place(string customer, int productId, int count)
    {
        var order = new Order { Customer = customer, ProductId = productId, Count = count };
        order.Raise(new OrderPlaced(order.Reference, productId, count));
        return order;
    }

    public void AddNote(string text)                 // writes a note's row, and not the order's
    {
        Notes.Add(new() { Text = text });
        Raise(new NoteAdded(Reference, text));
    }
    // end-snippet
}
