using System.Net.Http.Json;
using Interception.EntityFrameworkCore;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.AspNetCore.TestHost;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;
using ShopApi.Features.Keys;

namespace Interception.AspNetCore.Tests;

public sealed class TestingSamples : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("shop-factory-");

    internal static KeyService KeysWith(string key) =>
        new(new ConfigurationBuilder().AddInMemoryCollection([new("ApiKeys:0:Key", key), new("ApiKeys:0:Name", "tester")]).Build());

    // begin-snippet: testing-web
    public sealed class ShopFactory(KeyService keys, Action<DbContextOptionsBuilder> database) : WebApplicationFactory<ShopApi.ShopModule>
    {
        protected override IHost CreateHost(IHostBuilder builder) => base.CreateHost(builder.ConfigureContainer<ContainerBuilder>(container =>
        {
            container.RegisterInstance(keys);         // in place of a module's provider
            container.RegisterDatabase(database);     // in place of the app's database
        }));
    }
    // end-snippet

    [Fact]
    public async Task Factory_replaces_a_modules_provider_and_the_database()
    {
        var database = Path.Combine(_folder.FullName, "test.db");
        await using var app = new ShopFactory(KeysWith("test-key"), db => db.UseSqlite($"Data Source={database}"));

        Assert.Equal(HttpStatusCode.OK, await OrderAsync(app, "test-key"));
        Assert.Equal(HttpStatusCode.Unauthorized, await OrderAsync(app, "demo-customer"));
        Assert.True(File.Exists(database));
    }

    [Fact]
    public async Task ConfigureTestServices_does_not_win_over_a_module()
    {
        await using var app = new WebApplicationFactory<ShopApi.ShopModule>().WithWebHostBuilder(host => host
            .UseSetting("ConnectionStrings:Shop", $"Data Source={Path.Combine(_folder.FullName, "test.db")}")
            .ConfigureTestServices(services => services.AddSingleton(KeysWith("test-key"))));

        Assert.Equal(HttpStatusCode.Unauthorized, await OrderAsync(app, "test-key"));
        Assert.Equal(HttpStatusCode.OK, await OrderAsync(app, "demo-customer"));
    }

    public void Dispose()
    {
        Microsoft.Data.Sqlite.SqliteConnection.ClearAllPools();
        _folder.Delete(recursive: true);
    }

    private static async Task<HttpStatusCode> OrderAsync(WebApplicationFactory<ShopApi.ShopModule> app, string key)
    {
        using var client = app.CreateClient();
        client.DefaultRequestHeaders.Add(KeyService.Header, key);
        using var response = await client.PostAsJsonAsync("/api/orders", new { productId = 1, count = 1 });
        return response.StatusCode;
    }
}
