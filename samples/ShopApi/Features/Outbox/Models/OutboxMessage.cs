namespace ShopApi.Features.Outbox.Models;

/// <summary>A domain event that was saved together with its change, for a worker to publish.</summary>
public sealed class OutboxMessage
{
    public int Id { get; set; }

    public required string Type { get; set; }

    public required string Json { get; set; }
}
