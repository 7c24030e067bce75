using Microsoft.AspNetCore.Mvc;
using Microsoft.EntityFrameworkCore;
using ShopApi.Features.Keys;
using ShopApi.Features.Outbox.Models;

namespace ShopApi.Features.Outbox;

[ApiController, Route("outbox"), CatchError]
public sealed class OutboxController(DbSet<OutboxMessage> outbox) : ControllerBase
{
    [HttpGet, Admin, EndpointSummary("List the saved events (admin)")]
    public Task<List<OutboxMessage>> ListAsync(CancellationToken token) => outbox.AsNoTracking().OrderBy(message => message.Id).ToListAsync(token);
}
