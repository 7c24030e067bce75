// needs: Microsoft.Extensions.Hosting
// prints: Orders.Place completed
using Interception;
using Interception.DependencyInjection;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

// block: docs/microsoft-container.md 1
using var host = builder.Build();
host.Services.GetRequiredService<Orders>().Place();

[Log]
public sealed class Orders
{
    public int Place() => 1;
}
