using Microsoft.AspNetCore.Http.Connections;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace Interception.AspNetCore.Tests;

public class OutsideContainerTests
{
    [Noted]
    public sealed class Greeter
    {
        public string Greet(string name) => $"Hello, {name}";
    }

    public sealed class Worker(Greeter greeter) : BackgroundService
    {
        protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.FromResult(greeter.Greet("worker"));
    }

    public sealed class ChatHub(Greeter greeter, [FromKeyedServices("name")] string name) : Hub
    {
        [Noted]
        public string Say() => greeter.Greet(name);

        [UseGuard<KeyGuard>]
        public string Whisper() => "secret";
    }

    public sealed class MarkedHubFilter : IHubFilter
    {
        [Noted("filter")]
        public ValueTask<object?> InvokeMethodAsync(HubInvocationContext invocationContext, Func<HubInvocationContext, ValueTask<object?>> next) => next(invocationContext);
    }

    [Noted]
    public sealed class Pulse : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) => Task.FromResult(HealthCheckResult.Healthy());
    }

    public sealed class Unmarked(RequestDelegate next)
    {
        public Task InvokeAsync(HttpContext context) => next(context);
    }

    [Noted]
    public sealed class FromContainer : IMiddleware
    {
        public Task InvokeAsync(HttpContext context, RequestDelegate next) => next(context);
    }

    [Noted]
    public sealed class MarkedFilter : IAuthorizationFilter
    {
        public void OnAuthorization(AuthorizationFilterContext context)
        {
        }
    }

    public sealed class UsesFilterController : ControllerBase
    {
        [HttpGet("/"), TypeFilter<MarkedFilter>]
        public string Get() => "filtered";
    }

    [Fact]
    public async Task Services_are_intercepted_in_minimal_APIs_and_background_services()
    {
        await using var app = await new TestApp
        {
            HasMvc = false,
            Add = services => services.AddSingleton<Greeter>().AddHostedService<Worker>(),
            Map = web =>
            {
                web.MapGet("/injected", (Greeter greeter) => greeter.Greet("api"));
                web.MapGet("/direct", web.Services.GetRequiredService<Greeter>().Greet);
            },
        }.StartAsync();
        await app.Services.GetServices<IHostedService>().OfType<Worker>().Single().ExecuteTask!;

        Assert.Equal("Hello, api", (await app.GetAsync("/injected")).Text);
        Assert.Equal("Hello, Ann", (await app.GetAsync("/direct?name=Ann")).Text);
        Assert.Equal(["Greet", "Greet", "Greet"], app.Notes);
    }

    [Fact]
    public async Task A_hub_its_filter_and_its_services_are_intercepted()
    {
        await using var app = await Chat().StartAsync();
        await using var stranger = await ConnectAsync(app, "bad");
        await using var member = await ConnectAsync(app, "good");

        Assert.Equal("Hello, hub", await stranger.InvokeAsync<string>("Say"));
        await Assert.ThrowsAsync<HubException>(() => stranger.InvokeAsync<string>("Whisper"));
        Assert.Equal("secret", await member.InvokeAsync<string>("Whisper"));
        Assert.Equal(["filter", "Say", "Greet", "filter", "guard", "filter", "guard"], app.Notes);
    }

    [Fact]
    public async Task A_health_check_and_registered_middleware_are_intercepted()
    {
        await using var app = await new TestApp
        {
            NeedsSupplyOnDemand = true,
            Add = services => services.AddScoped<FromContainer>().AddHealthChecks().AddCheck<Pulse>("pulse"),
            Rules = options => options.ForClassesAssignableTo<Unmarked>().Append(new NotedAttribute()),
            Map = web => web.UseMiddleware<Unmarked>().UseMiddleware<FromContainer>().UseHealthChecks("/health"),
        }.StartAsync();

        Assert.Equal("Healthy", (await app.GetAsync("/health")).Text);
        Assert.Equal(["InvokeAsync", "CheckHealthAsync"], app.Notes);
    }

    [Fact]
    public async Task A_filter_that_is_registered_but_not_taken_from_the_container_is_reported()
    {
        var app = new TestApp(typeof(UsesFilterController)) { Add = services => services.AddScoped<MarkedFilter>() };

        Assert.Contains("[ServiceFilter]", Assert.Single(await app.ProblemsAsync()).Fix);
    }

    [Fact]
    public async Task Under_Warn_that_is_logged_and_the_app_starts()
    {
        await using var app = await new TestApp(typeof(UsesFilterController)) { Rules = options => options.OnProblem = ProblemAction.Warn }.StartAsync();

        Assert.Single(app.Logs, entry => entry.Message.StartsWith("INT202", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_guard_that_is_only_endpoint_metadata_stops_start_up()
    {
        var guard = new UseGuardAttribute<RouteGuardTests.Deny>();
        var app = new TestApp(typeof(RouteGuardTests.UnmarkedController))
        {
            Add = services => services.AddSingleton<Greeter>().AddSignalR(),
            Map = web =>
            {
                web.MapControllers().WithMetadata(guard);
                web.MapGet("/direct", web.Services.GetRequiredService<Greeter>().Greet).WithMetadata(guard);
                web.MapHub<ChatHub>("/chat").WithMetadata(guard);
            },
        };

        var problems = await app.ProblemsAsync();

        Assert.All(["UnmarkedController", "/direct", "/chat"], name => Assert.Contains(problems, problem => problem.Id == "INT202" && problem.Member.Contains(name)));
    }

    [Fact]
    public async Task A_guard_on_a_minimal_API_handler_stops_start_up_even_under_Warn()
    {
        var app = new TestApp
        {
            Rules = options => options.OnProblem = ProblemAction.Warn,
            Map = web =>
            {
                web.MapGroup("/group").WithMetadata(new UseGuardAttribute<KeyGuard>()).MapGet("/", () => "secret");
                web.MapGet("/new", new Vault().Open);
                web.MapPost("/reader", ([FromRequest<FromRequestTests.CurrentUser>] FromRequestTests.User user) => user.Name);
            },
        };

        Assert.Equal(["INT202", "INT202", "INT202"], (await app.ProblemsAsync()).Select(problem => problem.Id));
    }

    private static TestApp Chat() => new()
    {
        NeedsSupplyOnDemand = true,
        Add = services => services.AddScoped<Greeter>().AddKeyedSingleton("name", "hub").AddSignalR(hubs => hubs.AddFilter<MarkedHubFilter>()),
        Map = web => web.MapHub<ChatHub>("/chat"),
    };

    private static async Task<HubConnection> ConnectAsync(TestApp app, string key)
    {
        var connection = new HubConnectionBuilder()
            .WithUrl(new Uri(app.Client.BaseAddress!, "/chat"), HttpTransportType.WebSockets, options =>
            {
                options.SkipNegotiation = true;
                options.WebSocketConfiguration = socket => socket.Proxy = null;
                options.Headers["X-Key"] = key;
            })
            .Build();
        await connection.StartAsync();
        return connection;
    }
}
