using Microsoft.AspNetCore.Authorization;

namespace Interception.AspNetCore.Tests;

/// <summary>Protection that an endpoint seems to have, and that nothing would apply.</summary>
public class EndpointTests
{
    private static readonly Dictionary<string, (Action<WebApplication> Map, string Cause)> Cases = new()
    {
        ["a second use of the action's guard"] = (web => web.MapControllers().WithMetadata(new LevelAttribute("admin")), "[Level] cannot run"),
        ["an added composite"] = (web => web.MapControllers().WithMetadata(new AdminOnlyAttribute()), "[AdminOnly] cannot run"),
        ["a composed Authorize on a service"] = (web => web.MapGet("/", web.Services.GetRequiredService<Handlers>().Purge), "[Authorize] cannot run"),
        ["a reader on a service"] = (web => web.MapPost("/", web.Services.GetRequiredService<Handlers>().Who), "[FromRequest<"),
        ["a reader in a body"] = (web => web.MapPost("/", (Command command) => command.Owner.Name), "[FromRequest] cannot run on the parameter 'Owner'"),
        ["a guard around a lambda"] = (GuardedEndpoints.Map, "[UseGuard<"),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task It_stops_start_up_even_under_Warn(string name)
    {
        var problem = Assert.Single(await App(Cases[name].Map).ProblemsAsync());

        Assert.Equal("INT202", problem.Id);
        Assert.StartsWith(Cases[name].Cause, problem.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_actions_own_guard_is_no_added_one_and_several_refusals_are_one()
    {
        await using var app = await App(web => web.MapControllers()).StartAsync();

        Assert.Equal(403, (await app.GetAsync("/both", "good")).Status);
    }

    [Fact]
    public async Task A_composite_may_replace_an_inherited_guard_and_a_lambda_may_take_the_guarded_class_around_it()
    {
        await using var app = await new TestApp(typeof(HeirController))
        {
            Add = services => services.AddScoped<GuardedEndpoints>(),
            Map = web =>
            {
                web.MapControllers();
                GuardedEndpoints.MapOther(web);
            },
        }.StartAsync();

        Assert.Equal((200, 403), ((await app.GetAsync("/heir", "good")).Status, (await app.GetAsync("/other")).Status));
    }

    private static TestApp App(Action<WebApplication> map) => new(typeof(ClerkController))
    {
        Rules = options => options.OnProblem = ProblemAction.Warn,
        Add = services => services.AddSingleton<Handlers>(),
        Map = map,
    };

    [AttributeUsage(AttributeTargets.Class)]
    public sealed class LevelAttribute(string name) : UseGuardAttribute<KeyGuard>
    {
        public HashSet<string> Levels { get; } = [name];
    }

    [AttributeUsage(AttributeTargets.Method)]
    public sealed class AdminOnlyAttribute : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => [new AuthorizeAttribute { Roles = "admin" }, new NotedAttribute()];
    }

    public sealed class Never : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
    }

    public sealed record Command([FromRequest<FromRequestTests.CurrentUser>] FromRequestTests.User Owner);

    [Level("clerk")]
    public sealed class ClerkController(Handlers handlers) : ControllerBase
    {
        [HttpGet("/both")]
        public void Both() => Task.WaitAll(handlers.RefusedAsync(), handlers.RefusedAsync());
    }

    [AttributeUsage(AttributeTargets.Class)]
    public sealed class SeniorAttribute : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => [new LevelAttribute("admin")];
    }

    [Level("clerk")]
    public abstract class StaffBase : ControllerBase;

    [Senior]
    public sealed class HeirController : StaffBase
    {
        [HttpGet("/heir")]
        public string Get() => "heir";
    }

    public sealed class Handlers
    {
        [AdminOnly]
        public string Purge() => "purged";

        [Noted]
        public string Who([FromRequest<FromRequestTests.CurrentUser>] FromRequestTests.User user) => user.Name;

        [UseGuard<Never>]
        public Task RefusedAsync() => Task.CompletedTask;
    }

    [UseGuard<KeyGuard>]
    public sealed class GuardedEndpoints
    {
        public static void Map(WebApplication web) => web.MapGet("/", () => "secret");

        public static void MapOther(WebApplication web) => web.MapGet("/other", (GuardedEndpoints service) => service.Other());

        public string Other() => "other";
    }
}
