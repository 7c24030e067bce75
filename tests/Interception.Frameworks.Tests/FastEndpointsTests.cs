using FastEndpoints;

namespace Interception.Frameworks.Tests;

/// <summary>An endpoint inherits many methods from a package, is constructed at start-up, and has its attributes copied to its route.</summary>
public class FastEndpointsTests
{
    [WovenInEitherMode, Traced]
    public sealed class Configured(Visit visit) : EndpointWithoutRequest
    {
        public override void Configure()
        {
            Get("/");
            AllowAnonymous();
        }

        public override Task HandleAsync(CancellationToken ct) => Send.OkAsync(visit.Note("body"), ct);
    }

    [WovenInEitherMode, Traced, HttpGet("/"), Microsoft.AspNetCore.Authorization.AllowAnonymous]
    public sealed class Attributed(Visit visit) : EndpointWithoutRequest<string>
    {
        public override Task<string> ExecuteAsync(CancellationToken ct) => Task.FromResult(visit.Note("body"));
    }

    [Traced, HttpGet("/"), Microsoft.AspNetCore.Authorization.AllowAnonymous]
    public sealed class WovenOnlyByMode(Visit visit) : EndpointWithoutRequest
    {
        public override Task HandleAsync(CancellationToken ct) => Send.OkAsync(visit.Note("body"), ct);
    }

    [WovenInEitherMode, Traced]
    public sealed class GuardedRoute : EndpointWithoutRequest
    {
        public override void Configure()
        {
            Get("/");
            Options(route => route.WithMetadata(new UseGuardAttribute<DoorGuard>()));
        }

        public override Task HandleAsync(CancellationToken ct) => Send.OkAsync("secret", ct);
    }

    [Theory]
    [InlineData(typeof(Configured), "marker")]
    [InlineData(typeof(Attributed), null)]
    public async Task A_marker_on_the_class_runs_on_its_own_methods(Type endpoint, string? atStartUp)
    {
        await using var app = await App(endpoint).StartAsync();
        Assert.Equal(atStartUp, app.Notes.SingleOrDefault());
        var before = app.Notes.Length;

        Assert.Equal(HttpStatusCode.OK, await app.GetAsync("/"));

        Assert.Equal(["marker", "body"], app.Notes[before..]);
    }

    [Fact]
    public async Task A_guard_on_the_class_stops_start_up_and_says_to_move_it_to_the_methods()
    {
        var problems = await App(typeof(FastEndpoint.GuardOnClass)).ProblemsAsync();

        Assert.Equal(["INT001"], problems.Select(problem => problem.Id).Distinct());
        Assert.All(problems, problem => Assert.Contains("Move the marker to the methods that the class declares", problem.Fix));
    }

    [Fact]
    public async Task A_marker_that_is_copied_to_the_route_holds_once_the_class_is_woven()
    {
        await using var app = App(typeof(WovenOnlyByMode));
        if (Testing.Mode.IsWoven)
        {
            await app.StartAsync();
            await app.GetAsync("/");
            Assert.Equal(["marker", "body"], app.Notes);
        }
        else
        {
            var problem = Assert.Single(await app.ProblemsAsync());
            Assert.Equal("INT202", problem.Id);
            Assert.StartsWith("Put [Woven] on WovenOnlyByMode", problem.Fix);
        }
    }

    [Fact]
    public async Task A_guard_that_is_only_added_to_the_route_stops_start_up()
    {
        var problem = Assert.Single(await App(typeof(GuardedRoute)).ProblemsAsync());

        Assert.Equal("INT202", problem.Id);
        Assert.StartsWith("[UseGuard<DoorGuard>] cannot run", problem.Cause);
    }

    private static WebApp App(Type endpoint) => new()
    {
        Add = services => FastEndpoint.AddOnly(endpoint, services),
        Map = app => app.UseFastEndpoints(),
    };
}
