using System.Net;
using System.Net.Http.Json;
using System.Security.Claims;
using System.Text.Json.Nodes;
using Interception;
using Microsoft.Extensions.DependencyInjection;

namespace UseCases.Tests;

public class ApiTests
{
    [Fact]
    public async Task The_requests_user_is_the_caller_and_errors_become_statuses()
    {
        await using var app = new TodoApp();
        app.UseKestrel(0);
        app.StartServer();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        client.BaseAddress = app.ClientOptions.BaseAddress;
        Assert.Equal(HttpStatusCode.Unauthorized, (await client.GetAsync("/todos")).StatusCode);
        Assert.Equal("0", await client.GetStringAsync("/todos/count"));

        var token = await (await client.PostAsync("/sign-in/ann", null)).Content.ReadFromJsonAsync<JsonNode>();
        client.DefaultRequestHeaders.Authorization = new("Bearer", (string)token["accessToken"]);

        var invalid = await client.PostAsJsonAsync("/todos", new { title = "" });
        Assert.Equal(HttpStatusCode.BadRequest, invalid.StatusCode);
        Assert.Contains("request.Title", await invalid.Content.ReadAsStringAsync());
        var onSunday = await client.PostAsJsonAsync("/todos", new { title = "Rest", due = "2030-01-06" });
        Assert.Equal(HttpStatusCode.Conflict, onSunday.StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await client.PostAsJsonAsync("/todos", new { title = "Buy milk" })).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await client.DeleteAsync("/todos")).StatusCode);
        Assert.Equal("ann", (string)(await client.GetFromJsonAsync<JsonArray>("/todos")).Single()["owner"]);
    }

    [Fact]
    public async Task A_test_can_replace_the_caller_of_every_request()
    {
        await using var app = new TodoApp(services => services.AddSingleton<ICallerSource, Admin>());
        using var client = app.CreateClient();

        Assert.Equal(HttpStatusCode.OK, (await client.DeleteAsync("/todos")).StatusCode);
    }

    private sealed class Admin : ICallerSource
    {
        public ValueTask<ClaimsPrincipal?> GetCallerAsync() => new(TodoApp.User("root", "admin"));
    }
}
