namespace Interception.AspNetCore.Tests;

public class UnauthenticatedTests
{
    public sealed class KnownKeyGuard : IAuthenticationGuard
    {
        public string Challenge => "Key";

        public ValueTask<bool> IsAuthenticatedAsync(GuardContext context) => new(context.GetHttpContext().Request.Headers.ContainsKey("X-Key"));

        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(context.GetHttpContext().Request.Headers["X-Key"] is ["good"]);
    }

    [UseGuard<KnownKeyGuard>]
    public sealed class Safe
    {
        public string Open() => "gold";
    }

    [ApiController]
    public sealed class SafeController : ControllerBase
    {
        [HttpGet("/route"), UseGuard<KnownKeyGuard>]
        public string Guarded() => "gold";

        [HttpGet("/service")]
        public string Plain([FromServices] Safe safe) => safe.Open();
    }

    [Theory]
    [InlineData("/route")]
    [InlineData("/service")]
    [InlineData("/minimal")]
    public async Task Unknown_caller_gets_401_with_the_challenge_and_a_known_one_403(string path)
    {
        await using var app = await new TestApp(typeof(SafeController))
        {
            Add = services => services.AddScoped<Safe>(),
            Map = web =>
            {
                web.MapControllers();
                web.MapGet("/minimal", (Safe safe) => safe.Open());
            },
        }.StartAsync();

        using var unknown = await app.Client.GetAsync(path);
        app.Client.DefaultRequestHeaders.Add("X-Key", "bad");
        using var known = await app.Client.GetAsync(path);
        app.Client.DefaultRequestHeaders.Clear();

        Assert.Equal((401, "Key"), ((int)unknown.StatusCode, $"{unknown.Headers.WwwAuthenticate}"));
        Assert.Equal(401, (int)(await Reply.ReadAsync(unknown)).Json["status"]);
        Assert.Equal((403, false), ((int)known.StatusCode, known.Headers.Contains("WWW-Authenticate")));
        Assert.Equal("gold", (await app.GetAsync(path, "good")).Text);
    }

    [Theory, MemberData(nameof(OpenApiTests.Documents), MemberType = typeof(OpenApiTests))]
    public async Task Document_lists_the_401(string path)
    {
        await using var app = await new TestApp(typeof(SafeController))
        {
            Rules = options => options.DocumentAuthResponses(),
            Add = OpenApiTests.AddGenerators,
            Map = OpenApiTests.MapAll,
        }.StartAsync();

        var responses = (await app.GetAsync(path)).Json["paths"]["/route"]["get"]["responses"].AsObject();

        Assert.Equal(["200", "401", "403"], responses.Select(response => response.Key).Order());
        Assert.Contains("ProblemDetails", $"{responses["401"]}");
    }
}
