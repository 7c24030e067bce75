using Microsoft.AspNetCore.Mvc;
using ShopApi.Features.Keys;
using ShopApi.Features.Orders.Models;

namespace ShopApi.Features.Orders;

[ApiController, Route("orders"), CatchError]
public sealed class OrdersController(OrderService orders) : ControllerBase
{
    [HttpGet, EndpointSummary("List your orders")]
    public Task<List<Order>> ListAsync([FromRequest<CurrentCaller>] Caller caller, CancellationToken token) => orders.ListAsync(caller.Name, token);

    [HttpPost, EndpointSummary("Place an order")]
    public Task<Order> PlaceAsync([FromRequest<CurrentCaller>] Caller caller, NewOrder order) => orders.PlaceAsync(caller.Name, order);

    [HttpPost("{id}/notes"), EndpointSummary("Add a note to your order")]
    public Task<Order> AddNoteAsync([FromRequest<CurrentCaller>] Caller caller, int id, NewNote note) => orders.AddNoteAsync(caller.Name, id, note);
}
