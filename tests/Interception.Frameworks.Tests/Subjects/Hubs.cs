using Microsoft.AspNetCore.Http.Connections;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Client;

namespace Interception.Frameworks.Tests;

public sealed class Hubs : Usage
{
    internal override async Task<bool> CallAsync(WebApp app)
    {
        await using var connection = new HubConnectionBuilder()
            .WithUrl(new Uri(app.Client.BaseAddress, "hub"), HttpTransportType.WebSockets, options => options.Proxy = new WebProxy())
            .Build();
        await connection.StartAsync();
        return await Record.ExceptionAsync(() => connection.InvokeAsync<string>("Say")) is null;
    }

    protected override void Add(IServiceCollection services) => services.AddSignalR();

    protected override void Map(WebApplication app) => ForSubject(MapHub<Marked>, app);

    private static void MapHub<T>(WebApplication app)
        where T : Hub => app.MapHub<T>("/hub");

    public sealed class GuardOnMethod(Visit visit) : Hub
    {
        [UseGuard<DoorGuard>]
        public string Say() => visit.Note("body");
    }

    [UseGuard<DoorGuard>]
    public sealed class GuardOnClass(Visit visit) : Hub
    {
        public string Say() => visit.Note("body");
    }

    [WovenInEitherMode]
    public sealed class Marked(Visit visit) : Hub
    {
        [Traced]
        public string Say() => visit.Note("body");
    }
}
