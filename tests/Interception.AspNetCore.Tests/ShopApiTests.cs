using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Interception.AspNetCore.Tests;

/// <summary>Runs the sample as a process of its own, on a database of its own.</summary>
public sealed class ShopApiTests : IAsyncLifetime, IDisposable
{
    private const string Listening = "Now listening on: ";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("shop-api-");
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false });
    private Process? _server;

    public async Task InitializeAsync()
    {
        string[] arguments =
        [
            "ShopApi.dll", "--urls", "http://127.0.0.1:0", "--environment", "Development",
            "--ConnectionStrings:Shop", $"Data Source={Path.Combine(_folder.FullName, "shop.db")}",
        ];
        var dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        _server = Process.Start(new ProcessStartInfo(dotnet, arguments) { WorkingDirectory = AppContext.BaseDirectory, RedirectStandardOutput = true, RedirectStandardError = true })!;
        var errors = _server.StandardError.ReadToEndAsync();
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        await using var giveUp = patience.Token.Register(_server.Kill);
        while (await _server.StandardOutput.ReadLineAsync() is { } line)
        {
            if (line.Split(Listening) is [_, var address])
            {
                _client.BaseAddress = new(address);
                _ = _server.StandardOutput.ReadToEndAsync();
                return;
            }
        }

        Assert.Fail($"The sample did not start. {await errors}");
    }

    [Fact]
    public async Task The_shop_sells_to_keys_stocks_for_admins_and_documents_itself()
    {
        var jam = new { name = " Jam ", price = 2, stock = 5 };
        Assert.Equal(401, (await SendAsync("/api/products", null, jam)).Status);
        Assert.Equal(403, (await SendAsync("/api/products", "demo-customer", jam)).Status);
        Assert.Equal("Jam", (string)(await SendAsync("/api/products", "demo-admin", jam)).Json["name"]!);

        Assert.Equal(401, (await SendAsync("/api/orders", "wrong")).Status);
        Assert.Equal(6, (decimal)(await SendAsync("/api/orders", "demo-customer", new { productId = 3, count = 3 })).Json["total"]!);
        var tooMany = await SendAsync("/api/orders", "demo-customer", new { productId = 3, count = 3 });
        Assert.Equal((400, "Only 2 in stock."), (tooMany.Status, (string)tooMany.Json["errors"]!["Count"]![0]!));
        Assert.Single((await SendAsync("/api/orders", "demo-customer")).Json.AsArray());
        Assert.Empty((await SendAsync("/api/orders", "demo-admin")).Json.AsArray());
        Assert.Equal([10, 2, 2], (await SendAsync("/api/products")).Json.AsArray().Select(product => (int)product!["stock"]!));

        Assert.Equal(400, (await SendAsync("/api/orders/1/notes", "demo-admin", new { text = "Not mine" })).Status);
        Assert.Equal(200, (await SendAsync("/api/orders/1/notes", "demo-customer", new { text = "Ring twice" })).Status);
        Assert.Equal(403, (await SendAsync("/api/outbox", "demo-customer")).Status);
        var outbox = (await SendAsync("/api/outbox", "demo-admin")).Json.AsArray();
        Assert.Equal(["OrderPlaced", "NoteAdded"], outbox.Select(message => (string)message!["type"]!));

        var products = (await SendAsync("/openapi/v1.json")).Json["paths"]!["/api/products"]!;
        Assert.Equal(("200", false), Describe(products["get"]!));
        Assert.Equal(("200 401 403", true), Describe(products["post"]!));
        Assert.Contains("openapi/v1.json", (await SendAsync("/")).Text);

        static (string, bool) Describe(JsonNode operation) => (string.Join(' ', operation["responses"]!.AsObject().Select(response => response.Key)), operation["security"] is not null);
    }

    public async Task DisposeAsync()
    {
        _server?.Kill();
        await (_server?.WaitForExitAsync() ?? Task.CompletedTask);
        _folder.Delete(recursive: true);
    }

    public void Dispose()
    {
        _client.Dispose();
        _server?.Dispose();
    }

    private async Task<Reply> SendAsync(string path, string? key = null, object? body = null)
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, path) { Content = body is null ? null : JsonContent.Create(body) };
        request.Headers.Add("X-Api-Key", key is null ? [] : [key]);
        using var response = await _client.SendAsync(request);
        return await Reply.ReadAsync(response);
    }
}
