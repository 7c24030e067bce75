using System.Security.Claims;
using System.Security.Cryptography;
using FluentValidation;
using Interception.Authorization;
using Interception.FluentValidation;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Interception.AspNetCore.Tests;

/// <summary>An app with a cookie scheme, which is its default, and a JWT bearer scheme.</summary>
public abstract class RequireAuthorizationTests(Calls calls)
{
    private static readonly SymmetricSecurityKey Key = new(RandomNumberGenerator.GetBytes(32));

    public sealed class OnAutofac() : RequireAuthorizationTests(Calls.Usual);

    public sealed class OnMicrosoft() : RequireAuthorizationTests(Calls.OnMicrosoftsContainer | Calls.AddInterception);

    public sealed record Memo(string Text);

    [ApiController, Route("[action]"), RequireAuthorization(Roles = "staff")]
    public sealed class OfficeController(Journal journal, Ledger ledger) : Controller
    {
        [HttpGet]
        public string Enter() => "in";

        [HttpGet, RequireAuthorization("Counted")]
        public string Manage() => "managed";

        [HttpGet]
        public string Delegate() => Manage();

        [HttpGet]
        public string Books() => ledger.Close();

        [HttpGet, AllowAnonymous]
        public string Hours() => "9 to 5";

        [HttpPost, FluentValidate]
        public string Post(Memo memo) => memo.Text;

        public override void OnActionExecuting(ActionExecutingContext context) => journal.Add("filter");
    }

    [ApiController, Route("[action]")]
    public sealed class ResourceController : ControllerBase
    {
        [HttpGet, RequireAuthorization("Counted", Resource = "id")]
        public int Edit(int id) => id;
    }

    public sealed class Ledger
    {
        [RequireAuthorization(Roles = "accountant")]
        public string Close() => "closed";

        [RequireAuthorization("Api")]
        public string Export() => "exported";

        [FluentValidate]
        public string File(Memo memo) => memo.Text;
    }

    public sealed class Audit(Journal journal) : IRefusalObserver
    {
        public ValueTask OnRefusedAsync(GuardRefusedException refusal, GuardContext context)
        {
            journal.Add($"refused {context.Method.Name} {((RequireAuthorizationAttribute)context.Marker).Roles}");
            return default;
        }
    }

    public sealed class Accountant : ICallerSource
    {
        public ValueTask<ClaimsPrincipal?> GetCallerAsync() => new(new ClaimsPrincipal(Identity("accountant")));
    }

    [Fact]
    public async Task A_route_asks_the_classs_use_and_the_actions_each_once()
    {
        await using var app = await App().StartAsync();

        Assert.Equal([401, 403, 403], await StatusesAsync(app, "/manage", null, "staff", "manager"));
        var before = app.Notes.Length;
        Assert.Equal([200], await StatusesAsync(app, "/manage", "staff,manager"));
        Assert.Equal(["policy", "filter"], app.Notes[before..]);
    }

    [Theory]
    [InlineData("/delegate", "staff,manager")]
    [InlineData("/books", "staff,accountant")]
    public async Task A_route_that_has_passed_one_use_does_not_skip_another(string path, string enough)
    {
        await using var app = await App().StartAsync();

        Assert.Equal([403, 200], await StatusesAsync(app, path, "staff", enough));
    }

    [Fact]
    public async Task AllowAnonymous_opens_an_action_with_its_controllers_filter_methods()
    {
        await using var app = await App().StartAsync();

        Assert.Equal("9 to 5", (await app.GetAsync("/hours")).Text);
        Assert.Equal(["filter"], app.Notes);
    }

    [Fact]
    public async Task A_singleton_behind_a_minimal_API_judges_each_requests_cookie_and_redirects_nobody()
    {
        await using var app = await App().StartAsync();

        Assert.Equal([200, 401, 403, 200], await StatusesAsync(app, "/close", "accountant", null, "staff", "accountant"));
        using var refused = await SendAsync(app, "/close");
        Assert.Equal("application/problem+json", refused.Content.Headers.ContentType!.MediaType);
        Assert.Empty(refused.Headers.WwwAuthenticate);
    }

    [Fact]
    public async Task A_policy_that_names_the_bearer_scheme_takes_only_a_valid_token()
    {
        await using var app = await App().StartAsync();
        var cookie = await SignInAsync(app, "exporter");
        var forged = Token("exporter", new(RandomNumberGenerator.GetBytes(32)));

        async Task<string> AnswerAsync(string? cookie, string? token)
        {
            using var response = await SendAsync(app, "/export", cookie, token);
            return $"{(int)response.StatusCode} {response.Headers.WwwAuthenticate}".Trim();
        }

        Assert.Equal("200", await AnswerAsync(null, Token("exporter")));
        Assert.Equal("403", await AnswerAsync(cookie, Token("staff")));
        Assert.Equal("401 Bearer", await AnswerAsync(cookie, null));
        Assert.Equal("401 Bearer", await AnswerAsync(null, forged));
    }

    [Fact]
    public async Task With_bearer_as_the_default_scheme_its_user_is_the_caller()
    {
        await using var app = await App(services => services.AddAuthentication("Bearer")).StartAsync();

        using var anonymous = await SendAsync(app, "/enter");
        using var guest = await SendAsync(app, "/enter", token: Token("guest"));
        using var staff = await SendAsync(app, "/enter", token: Token("staff"));

        Assert.Equal((401, 403, 200), ((int)anonymous.StatusCode, (int)guest.StatusCode, (int)staff.StatusCode));
        Assert.Equal("Bearer", anonymous.Headers.WwwAuthenticate.ToString());
    }

    [Fact]
    public async Task The_apps_own_source_replaces_the_requests_user()
    {
        await using var app = await App(services => services.AddSingleton<ICallerSource, Accountant>()).StartAsync();

        Assert.Equal("closed", (await app.GetAsync("/close")).Text);
    }

    [Theory]
    [InlineData("/enter", "refused Enter staff")]
    [InlineData("/close", "refused Close accountant")]
    public async Task A_refusal_on_a_route_or_in_a_service_is_logged_and_observed_once(string path, string note)
    {
        await using var app = await App(services => services.AddTransient<IRefusalObserver, Audit>()).StartAsync();

        Assert.Equal(401, (await app.GetAsync(path)).Status);

        Assert.Equal([note], app.Notes);
        var entry = Assert.Single(app.Logs, entry => entry.Fields.ContainsKey("Refusal"));
        Assert.Equal(("Interception.AspNetCore", LogLevel.Information), (entry.Category, entry.Level));
    }

    [Fact]
    public async Task A_resource_on_a_route_stops_start_up()
    {
        var problem = Assert.Single(await App(controller: typeof(ResourceController)).ProblemsAsync());

        Assert.Contains("a route's guards run before any is bound", problem.Cause);
    }

    [Theory]
    [InlineData("/post")]
    [InlineData("/file")]
    public async Task A_validators_reasons_come_back_in_a_400(string path)
    {
        await using var app = await App().StartAsync();
        app.Client.DefaultRequestHeaders.Add("Cookie", await SignInAsync(app, "staff"));

        var reply = await app.PostAsync(path, """{"text":"too long"}""");

        Assert.Equal((400, """{"memo.Text":["Be brief."]}"""), (reply.Status, reply.Json["errors"]!.ToJsonString()));
        Assert.Equal("ok", (await app.PostAsync(path, """{"text":"ok"}""")).Text);
    }

    [Fact]
    public async Task OpenAPI_shows_400_401_and_403_where_they_can_happen()
    {
        await using var app = await App(services => services.AddOpenApi(), map: web => web.MapOpenApi()).StartAsync();

        var paths = (await app.GetAsync("/openapi/v1.json")).Json["paths"]!;
        string StatusesOf(string path, string verb) =>
            string.Join(' ', paths[path]![verb]!["responses"]!.AsObject().Select(found => found.Key).Order());

        Assert.Equal("200 401 403", StatusesOf("/Enter", "get"));
        Assert.Equal("200", StatusesOf("/Hours", "get"));
        Assert.Equal("200 400 401 403", StatusesOf("/Post", "post"));
        Assert.Contains("ValidationProblemDetails", paths["/Post"]!["post"]!["responses"]!["400"]!.ToJsonString());
    }

    private static ClaimsIdentity Identity(string roles) =>
        new(roles.Split(',').Select(role => new Claim(ClaimTypes.Role, role)), "Cookies");

    private static string Token(string roles, SymmetricSecurityKey? key = null) =>
        new JsonWebTokenHandler().CreateToken(new SecurityTokenDescriptor
        {
            Issuer = "tests",
            Audience = "tests",
            Subject = Identity(roles),
            SigningCredentials = new(key ?? Key, SecurityAlgorithms.HmacSha256),
        });

    private static async Task<string> SignInAsync(TestApp app, string roles)
    {
        using var response = await SendAsync(app, $"/sign-in?roles={roles}");
        return response.Headers.GetValues("Set-Cookie").Single().Split(';')[0];
    }

    private static async Task<HttpResponseMessage> SendAsync(
        TestApp app, string path, string? cookie = null, string? token = null)
    {
        using var client = new HttpClient(
            new SocketsHttpHandler { UseProxy = false, UseCookies = false, AllowAutoRedirect = false });
        client.DefaultRequestHeaders.Authorization = token is null ? null : new("Bearer", token);
        client.DefaultRequestHeaders.Add("Cookie", cookie ?? "none=1");
        return await client.GetAsync(new Uri(app.Client.BaseAddress!, path));
    }

    /// <summary>The status for each list of roles, signed in by cookie. Null stands for nobody.</summary>
    private static async Task<List<int>> StatusesAsync(TestApp app, string path, params string?[] callers)
    {
        var statuses = new List<int>();
        foreach (var roles in callers)
        {
            using var response = await SendAsync(app, path, roles is null ? null : await SignInAsync(app, roles));
            statuses.Add((int)response.StatusCode);
        }

        return statuses;
    }

    private static bool IsManager(AuthorizationHandlerContext check, Journal journal)
    {
        journal.Add("policy");
        return check.User.IsInRole("manager");
    }

    private TestApp App(
        Action<IServiceCollection>? add = null, Type? controller = null, Action<WebApplication>? map = null) =>
        new(controller ?? typeof(OfficeController))
        {
            Calls = calls,
            Rules = options => options.DocumentAuthResponses(),
            Add = services =>
            {
                var brief = new InlineValidator<Memo>();
                brief.RuleFor(memo => memo.Text).MaximumLength(3).WithMessage("Be brief.");
                services.AddSingleton<Ledger>().AddSingleton<IValidator<Memo>>(brief);
                services.AddDataProtection().UseEphemeralDataProtectionProvider();
                services.AddAuthentication("Cookies").AddCookie().AddJwtBearer(bearer =>
                    bearer.TokenValidationParameters = new() { ValidIssuer = "tests", ValidAudience = "tests", IssuerSigningKey = Key });
                services.AddAuthorization().AddOptions<AuthorizationOptions>().Configure<Journal>((options, journal) =>
                {
                    options.AddPolicy("Api", policy => policy.AddAuthenticationSchemes("Bearer").RequireRole("exporter"));
                    options.AddPolicy("Counted", policy => policy.RequireAssertion(check => IsManager(check, journal)));
                });
                add?.Invoke(services);
            },
            Map = web =>
            {
                web.MapControllers();
                web.MapGet("/sign-in", (string roles, HttpContext http) => http.SignInAsync("Cookies", new(Identity(roles))));
                web.MapGet("/close", (Ledger ledger) => ledger.Close());
                web.MapGet("/export", (Ledger ledger) => ledger.Export());
                web.MapPost("/file", (Memo memo, Ledger ledger) => ledger.File(memo));
                map?.Invoke(web);
            },
        };
}
