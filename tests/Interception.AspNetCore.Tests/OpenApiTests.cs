using System.ComponentModel.DataAnnotations;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc.Authorization;

namespace Interception.AspNetCore.Tests;

public class OpenApiTests
{
    public sealed record Item([Required] string Name, string? Note);

    public sealed record Excuse(string Why);

    [AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
    public sealed class RolesAttribute : Attribute;

    [ApiController, Route("[action]")]
    public sealed class MixedController : ControllerBase
    {
        [HttpGet]
        public Item Bare() => new("", null);

        [HttpGet, AllowAnonymous, Public]
        public void Anonymous()
        {
        }

        [HttpGet, Authorize]
        public IActionResult SignedIn() => Ok();

        [HttpGet, Authorize(Roles = "admin"), Roles]
        public Task<ActionResult<Item>> Role() => Task.FromResult<ActionResult<Item>>(Bare());

        [HttpGet, Authorize("policy")]
        public Results<Ok<Item>, NotFound> Policy() => TypedResults.NotFound();

        [HttpGet, AllowAnonymous, UseGuard<KeyGuard>]
        public string Guard() => "";
    }

    [ApiController, Route("admin/[action]"), Authorize(Roles = "admin"), Roles, ProducesResponseType<Excuse>(401)]
    public sealed class AdminController : ControllerBase
    {
        [HttpGet, ProducesResponseType(204)]
        public IActionResult Own() => NoContent();

        [HttpGet, ProducesResponseType(204), AllowAnonymous]
        public IActionResult Anonymous() => NoContent();
    }

    [ApiController, Route("items")]
    public sealed class ItemsController : ControllerBase
    {
        [HttpGet("{id:int}"), ApiConventionMethod(typeof(DefaultApiConventions), nameof(DefaultApiConventions.Get))]
        public ActionResult<Item> Get(int id, string? filter, [Range(1, 9)] int page = 3, DayOfWeek day = DayOfWeek.Friday) => new Item($"{id} {page} {day}", filter);

        [HttpPost]
        public async Task<Item> PostAsync(Item item, [FromQuery] string reason, CancellationToken token)
        {
            await Task.Delay(0, token);
            return item with { Note = reason };
        }

        [HttpGet("mine"), Authorize]
        public Results<Ok<Item>, NotFound> Mine() => TypedResults.NotFound();
    }

    public static TheoryData<string> Documents => ["/openapi/v1.json", "/swagger/v1/swagger.json"];

    internal static void AddGenerators(IServiceCollection services) => TestApp.AddUsers(services.AddOpenApi().AddSwaggerGen());

    internal static void MapAll(WebApplication app)
    {
        app.MapControllers();
        MapDocuments(app);
    }

    [Theory, MemberData(nameof(Documents))]
    public async Task Each_route_gains_the_statuses_that_it_can_answer(string path)
    {
        var document = await DocumentAsync(path, new(typeof(MixedController), typeof(AdminController)) { Rules = Documented, Add = AddGenerators, Map = MapAll });

        Assert.Equal(
            [
                "/Anonymous 200", "/Bare 200", "/Guard 200 403", "/Policy 200 401 403 404", "/Role 200 401 403", "/SignedIn 200 401",
                "/admin/Anonymous 204 401", "/admin/Own 204 401 403",
            ],
            Statuses(document));
        Assert.Contains("Item", Response(document, "/Role", "200"));
        Assert.Contains("ProblemDetails", Response(document, "/Guard", "403"));
        Assert.Contains("Excuse", Response(document, "/admin/Own", "401"));
    }

    [Theory]
    [InlineData("fallback", "/Bare 200 401", "/SignedIn 200 401")]
    [InlineData("strict fallback", "/Bare 200 401 403", "/SignedIn 200 401")]
    [InlineData("strict default", "/Bare 200", "/SignedIn 200 401 403")]
    [InlineData("filter", "/Bare 200 401", "/SignedIn 200 401")]
    [InlineData("convention", "/Bare 200 401", "/SignedIn 200 401")]
    [InlineData("later guard rule", "/Bare 200 403", "/SignedIn 200 401 403")]
    public async Task So_it_does_by_what_is_said_for_the_whole_app(string how, string bare, string signedIn)
    {
        var strict = new AuthorizationPolicyBuilder().RequireRole("staff").Build();
        var document = await DocumentAsync("/openapi/v1.json", new(typeof(MixedController))
        {
            Rules = options => options.DocumentAuthResponses().ForClasses(c => how == "later guard rule" && c.Type == typeof(MixedController)).Append(new UseGuardAttribute<KeyGuard>()),
            Add = services => AddGenerators(services
                .Configure<MvcOptions>(mvc => mvc.Filters.Add(how == "filter" ? new AuthorizeFilter() : new ProducesAttribute("application/json")))
                .Configure<AuthorizationOptions>(options =>
                {
                    options.FallbackPolicy = how switch { "fallback" => options.DefaultPolicy, "strict fallback" => strict, _ => null };
                    options.DefaultPolicy = how == "strict default" ? strict : options.DefaultPolicy;
                })),
            Map = app =>
            {
                var controllers = app.MapControllers();
                _ = how == "convention" ? controllers.RequireAuthorization() : controllers;
                MapDocuments(app);
            },
        });

        Assert.Equal([bare, signedIn], Statuses(document).Where(line => line.Split(' ')[0] is "/Bare" or "/SignedIn"));
        Assert.DoesNotContain("401", Statuses(document)[0]);
    }

    [Theory, MemberData(nameof(Documents))]
    public async Task A_teams_own_rules_add_to_what_is_inferred_and_written(string path)
    {
        Type[] controllers = [typeof(MixedController), typeof(AdminController), typeof(ItemsController)];
        var plain = await DocumentAsync(path, new(controllers) { Add = AddGenerators, Map = MapAll });
        var document = await DocumentAsync(path, new(controllers)
        {
            Add = AddGenerators,
            Map = MapAll,
            Rules = options =>
            {
                static bool IsAction(ScannedMethod m) => m.Class.Type.IsSubclassOf(typeof(ControllerBase));

                options.ForMethods(m => IsAction(m) && !m.Metadata.Has<PublicAttribute>())
                    .Append(new ProducesResponseTypeAttribute(401));
                options.ForMethods(m => IsAction(m) && m.Metadata.Has<RolesAttribute>())
                    .Append(new ProducesResponseTypeAttribute(403));
            },
        });

        Assert.Superset(new HashSet<string> { "/Anonymous 200", "/Bare 200 401", "/Role 200 401 403", "/admin/Own 204 401 403", "/items/{id} 200 401 404 default" }, Statuses(document).ToHashSet());
        var responses = Statuses(plain).Select(line => line.Split(' '))
            .SelectMany(parts => parts.Skip(1), (parts, status) => (parts[0], status))
            .ToList();
        Assert.NotEmpty(responses);
        foreach (var (route, status) in responses)
        {
            Assert.Equal(Response(plain, route, status), Response(document, route, status));
        }
    }

    [Fact]
    public async Task Routes_binding_authorization_and_documents_are_the_same_with_and_without_interception()
    {
        await using var plain = await new TestApp(typeof(ItemsController)) { Calls = Calls.None, Add = AddGenerators, Map = MapAll }.StartAsync();
        await using var marked = await new TestApp(typeof(ItemsController))
        {
            Add = AddGenerators,
            Map = MapAll,
            Rules = options => options.ForClassesAssignableTo<ControllerBase>().Append(new NotedAttribute(), new CatchErrorAttribute()),
        }.StartAsync();

        Assert.Equal(await ObserveAsync(plain), await ObserveAsync(marked));
        Assert.Equal(["Get", "Get", "Mine", "PostAsync"], marked.Notes);

        static async Task<string[]> ObserveAsync(TestApp app)
        {
            Reply[] replies =
            [
                await app.GetAsync("/items/1"), await app.GetAsync("/items/1?filter=f&page=2&day=monday"), await app.GetAsync("/items/1?page=10"), await app.GetAsync("/items/x"),
                await app.GetAsync("/items/mine"), await app.GetAsync("/items/mine", roles: "user"),
                await app.PostAsync("/items?reason=r", """{"name":"n"}"""), await app.PostAsync("/items", """{"name":null}"""),
                await app.GetAsync("/openapi/v1.json"), await app.GetAsync("/swagger/v1/swagger.json"),
            ];
            return [.. replies.Select(reply => $"{reply.Status} {reply.MediaType} {reply.Text.Replace(app.Client.BaseAddress!.Authority, "").Split("traceId")[0]}")];
        }
    }

    private static void Documented(InterceptionOptions options) => options.DocumentAuthResponses();

    private static void MapDocuments(WebApplication app)
    {
        app.MapOpenApi().AllowAnonymous();
        app.MapSwagger().AllowAnonymous();
    }

    private static async Task<JsonNode> DocumentAsync(string path, TestApp app)
    {
        await using (app)
        {
            return (await (await app.StartAsync()).GetAsync(path)).Json;
        }
    }

    private static JsonObject Responses(JsonNode document, string route) => document["paths"]![route]!.AsObject().Single().Value!["responses"]!.AsObject();

    private static string Response(JsonNode document, string route, string status) => Responses(document, route)[status]!.ToJsonString();

    private static string[] Statuses(JsonNode document) =>
    [
        .. document["paths"]!.AsObject()
            .Select(route => $"{route.Key} {string.Join(' ', Responses(document, route.Key).Select(response => response.Key).Order())}")
            .Order(StringComparer.Ordinal),
    ];
}
