namespace ShopApi.Features.Orders.Models;

public sealed class OrderNote
{
    public int Id { get; set; }

    public required string Text { get; set; }
}
