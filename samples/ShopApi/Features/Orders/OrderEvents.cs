namespace ShopApi.Features.Orders;

public sealed record OrderPlaced(Guid Order, int ProductId, int Count);

public sealed record NoteAdded(Guid Order, string Text);
