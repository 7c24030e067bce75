using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using ShopApi.Features.Outbox.Models;

namespace ShopApi.Features.Outbox;

// begin-snippet: outbox-tracker
[EventTrackerFor<AggregateRoot>]
public sealed class OutboxTracker(DbSet<OutboxMessage> outbox)
{
    [Pre(EntityEvent.Save | EntityEvent.Delete | EntityEvent.Unchanged, OnFailedSave = FailedSave.Undo)]
    public void Drain(AggregateRoot root)
    {
        foreach (var happened in root.TakeEvents())
        {
            outbox.Add(new() { Type = happened.GetType().Name, Json = JsonSerializer.Serialize(happened) });
        }
    }
}
// end-snippet
