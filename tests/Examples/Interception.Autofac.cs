// needs: Autofac.Extensions.DependencyInjection Microsoft.Extensions.Hosting
// prints: Orders.Place completed
using Autofac.Extensions.DependencyInjection;
using Interception;
using Interception.Autofac;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

var builder = Host.CreateApplicationBuilder();
// block: docs/autofac.md 1
using var host = builder.Build();
host.Services.GetRequiredService<Orders>().Place();

[Log]
public sealed class Orders
{
    public int Place() => 1;
}
