using Microsoft.AspNetCore.OutputCaching;

namespace Interception.AspNetCore.Tests;

public class SharedCacheTests
{
    private const string ForAll = "public, max-age=60";

    public sealed class CachedController : ControllerBase
    {
        [HttpGet("/action"), UseGuard<KeyGuard>, ResponseCache(Duration = 60)]
        public string Guarded() => "gold";

        [HttpGet("/service"), ResponseCache(Duration = 60), OutputCache]
        public string Deeper([FromServices] Vault vault) => vault.Open();
    }

    /// <summary>Stores whatever the endpoint answers, as policies for other status codes do.</summary>
    public sealed class StoreAll : IOutputCachePolicy
    {
        public ValueTask CacheRequestAsync(OutputCacheContext context, CancellationToken cancellation)
        {
            context.EnableOutputCaching = context.AllowCacheLookup = context.AllowCacheStorage = true;
            return default;
        }

        public ValueTask ServeFromCacheAsync(OutputCacheContext context, CancellationToken cancellation) => default;

        public ValueTask ServeResponseAsync(OutputCacheContext context, CancellationToken cancellation) => CacheRequestAsync(context, cancellation);
    }

    [Theory]
    [InlineData("/action")]
    [InlineData("/service")]
    [InlineData("/output")]
    [InlineData("/thread")]
    [InlineData("/policy")]
    [InlineData("/header")]
    [InlineData("/middleware")]
    public async Task A_refused_caller_does_not_get_what_an_allowed_one_got(string path)
    {
        await using var app = await StartAsync(web =>
        {
            web.MapControllers();
            web.MapGet("/output", (Vault vault) => vault.Open()).CacheOutput();
            web.MapGet("/thread", (Vault vault) => Task.Run(vault.Open)).CacheOutput();
            web.MapGet("/policy", (Vault vault) => vault.Open()).CacheOutput(new StoreAll());
            web.MapGet("/header", OpenForAllAsync);
            web.UseWhen(http => http.Request.Path == "/middleware", branch => branch.Run(OpenForAllAsync));
        });

        Assert.Equal("gold", (await app.GetAsync(path, "good")).Text);
        Assert.Equal(403, (await app.GetAsync(path)).Status);
        Assert.Equal("gold", (await app.GetAsync(path, "good")).Text);
    }

    [Theory]
    [InlineData("/output")]
    [InlineData("/header")]
    public async Task A_guard_that_is_asked_before_the_cache_runs_counts(string path)
    {
        await using var app = await StartAsync(
            before: web => web.Use((http, next) =>
            {
                http.Items["text"] = http.Request.Headers.ContainsKey("X-Key") ? Open(http) : "tin";
                return next(http);
            }),
            map: web =>
            {
                web.MapGet("/output", (HttpContext http) => (string)http.Items["text"]!).CacheOutput();
                web.MapGet("/header", http => WriteForAllAsync(http, (string)http.Items["text"]!));
            });

        Assert.Equal("gold", (await app.GetAsync(path, "good")).Text);
        Assert.Equal("tin", (await app.GetAsync(path)).Text);
    }

    [Theory]
    [InlineData("/output")]
    [InlineData("/header")]
    public async Task A_response_that_no_guard_was_asked_about_is_stored(string path)
    {
        var count = 0;
        await using var app = await StartAsync(web =>
        {
            web.MapGet("/guarded", OpenForAllAsync);
            web.MapGet("/output", () => $"{++count}").CacheOutput();
            web.MapGet("/header", http => WriteForAllAsync(http, $"{++count}"));
        });
        await app.GetAsync("/guarded", "good");

        Assert.Equal("1", (await app.GetAsync(path)).Text);
        Assert.Equal("1", (await app.GetAsync(path)).Text);
    }

    [Theory]
    [InlineData(null, "private")]
    [InlineData("public, max-age=60, s-maxage=600", "max-age=60, private")]
    [InlineData("max-age=60, private=\"X-Name\"", "max-age=60, private")]
    [InlineData("no-store", "no-store")]
    [InlineData("max-age=soon", "private")]
    public async Task A_proxy_is_told_that_the_response_is_private_whatever_the_app_sets_last(string? written, string sent)
    {
        await using var app = await StartAsync(web => web.MapGet("/", (HttpResponse response, Vault vault) =>
        {
            response.OnStarting(() => Task.FromResult(response.Headers.CacheControl = written));
            return vault.Open();
        }));

        Assert.Equal(sent, await CacheControlAsync(app));
    }

    [Fact]
    public async Task The_app_can_still_add_its_own_header_after_the_guard()
    {
        await using var app = await StartAsync(web => web.MapGet("/", (HttpResponse response, Vault vault) =>
        {
            vault.Open();
            response.Headers.TryAdd("Cache-Control", "max-age=5");
        }));

        Assert.Equal("max-age=5, private", await CacheControlAsync(app));
    }

    [Fact]
    public async Task The_output_cache_does_not_store_a_stream_that_asks_a_guard_midway()
    {
        await using var app = await StartAsync(web => web.MapGet("/", OpenMidwayAsync).CacheOutput());

        Assert.Equal("some gold", (await app.GetAsync("/", "good")).Text);
        await Assert.ThrowsAsync<HttpRequestException>(() => app.GetAsync("/"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_stream_that_has_started_as_public_fails_at_its_guard_and_is_private_from_then_on(bool isBuffered)
    {
        await using var app = await StartAsync(
            before: web => web.Use((http, next) => isBuffered ? BufferAsync(http, next) : next(http)),
            map: web => web.MapGet("/", http =>
            {
                http.Response.Headers.CacheControl = ForAll;
                return OpenMidwayAsync(http);
            }));

        Assert.False(await GetsGoldAsync(app, "good"));
        Assert.Contains("Cache-Control: private", Assert.Single(app.Errors).Exception!.Message);
        Assert.True(await GetsGoldAsync(app, "good"));
        Assert.False(await GetsGoldAsync(app, "bad"));
        Assert.Equal("max-age=60, private", await CacheControlAsync(app));
    }

    [Theory]
    [InlineData("good", 200, "bad", 403)]
    [InlineData("bad", 403, "good", 200)]
    public async Task A_request_that_waits_for_another_in_the_output_cache_gets_its_own_verdict(string key, int status, string nextKey, int nextStatus)
    {
        TaskCompletionSource entered = new(), released = new();
        await using var app = await StartAsync(web => web.MapGet("/", async (Vault vault) =>
        {
            entered.TrySetResult();
            await released.Task;
            return vault.Open();
        }).CacheOutput());

        var first = app.GetAsync("/", key);
        await entered.Task;
        var next = app.GetAsync("/", nextKey);
        while (app.Logs.Count(entry => entry.Message.StartsWith("No cached response", StringComparison.Ordinal)) < 2 && !next.IsCompleted)
        {
            await Task.Delay(10);
        }

        await Task.Delay(100);
        released.SetResult();

        Assert.Equal((status, nextStatus), ((await first).Status, (await next).Status));
    }

    [Fact]
    public async Task Work_that_outlives_a_public_response_may_call_a_guarded_service()
    {
        TaskCompletionSource completed = new();
        Task<string>? work = null;
        await using var app = await StartAsync(web => web.MapGet("/", (HttpContext http, Vault vault) =>
        {
            http.Response.OnCompleted(() => Task.FromResult(completed.TrySetResult()));
            work = completed.Task.ContinueWith(_ => vault.Open(), TaskScheduler.Default);
            return WriteForAllAsync(http, "tin");
        }));

        Assert.Equal(ForAll, await CacheControlAsync(app));
        _ = await Record.ExceptionAsync(() => work!);
        Assert.Equal(["guard"], app.Notes);
    }

    private static Task<TestApp> StartAsync(Action<WebApplication> map, Action<WebApplication>? before = null) => new TestApp(typeof(CachedController))
    {
        Add = services => services.AddSingleton<Vault>().AddOutputCache().AddResponseCaching(),
        Map = web =>
        {
            before?.Invoke(web);
            web.UseResponseCaching().UseOutputCache();
            map(web);
        },
    }.StartAsync();

    private static string Open(HttpContext http) => http.RequestServices.GetRequiredService<Vault>().Open();

    private static Task OpenForAllAsync(HttpContext http) => WriteForAllAsync(http, Open(http));

    private static Task WriteForAllAsync(HttpContext http, string text)
    {
        http.Response.Headers.CacheControl = ForAll;
        return http.Response.WriteAsync(text);
    }

    private static async Task OpenMidwayAsync(HttpContext http)
    {
        await http.Response.WriteAsync("some ");
        await http.Response.WriteAsync(Open(http));
    }

    private static async Task BufferAsync(HttpContext http, RequestDelegate next)
    {
        var body = http.Response.Body;
        using var buffer = new MemoryStream();
        http.Response.Body = buffer;
        try
        {
            await next(http);
        }
        finally
        {
            http.Response.Body = body;
        }

        await body.WriteAsync(buffer.ToArray());
    }

    private static async Task<bool> GetsGoldAsync(TestApp app, string key)
    {
        try
        {
            return (await app.GetAsync("/", key)).Text == "some gold";
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }

    private static async Task<string?> CacheControlAsync(TestApp app)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, "/") { Headers = { { "X-Key", "good" } } };
        using var response = await app.Client.SendAsync(request);
        return response.EnsureSuccessStatusCode().Headers.CacheControl?.ToString();
    }
}
