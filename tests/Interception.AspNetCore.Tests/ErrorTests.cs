using System.ComponentModel.DataAnnotations;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Mvc.Filters;

namespace Interception.AspNetCore.Tests;

public class ErrorTests
{
    public sealed class Positive : IPipe<int>
    {
        public ValueTask<int> TransformAsync(int value, PipeContext context) => value > 0 ? new(value) : throw context.Reject("It must be positive.");
    }

    public sealed class Scales
    {
        [Validate]
        public int Weigh([Range(1, 9)] int grams) => grams;
    }

    public sealed class CatchAllAttribute : ExceptionFilterAttribute, IExceptionHandler
    {
        public override void OnException(ExceptionContext context) => context.Result = new ContentResult { Content = context.Exception.Message, StatusCode = 418 };

        public ValueTask<bool> TryHandleAsync(HttpContext httpContext, Exception exception, CancellationToken cancellationToken) => new(true);
    }

    [CatchError, CatchAll, Route("[action]")]
    public sealed class FailingController : Controller
    {
        public void Void() => throw new IOException("secret");

        public int Number() => throw new IOException("secret");

        public IActionResult Result() => throw new IOException("secret");

        public async Task<ActionResult<string>> Later()
        {
            await Task.Yield();
            throw new IOException("secret");
        }

        public async IAsyncEnumerable<string> Stream(int count)
        {
            for (var i = 0; i < count; i++)
            {
                yield return "item";
                await Task.Delay(1);
            }

            await Task.Yield();
            throw new IOException("secret");
        }

        public IEnumerable<int> Iterator(int count)
        {
            for (var i = 0; i < count; i++)
            {
                yield return i;
            }

            throw new IOException("secret");
        }

        public string Filtered() => "reached";

        [CatchError(Fallback = nameof(Cached))]
        public string Fallback([Pipe<Positive>] int id) => throw new IOException("secret");

        [CatchError(Rethrow = true)]
        public void Rethrown() => throw new IOException("rethrown");

        [CatchError(typeof(FormatException))]
        public void Unlisted() => throw new IOException("unlisted");

        public string Deeper([FromServices] Vault vault) => vault.Open();

        public IAsyncEnumerable<int> DeeperStream([FromServices] Vault vault) => vault.Stream();

        public int Weigh([FromServices] Scales scales) => scales.Weigh(0);

        public int Nested() => throw new ArgumentRejectedException($"order{string.Concat(Enumerable.Repeat(".Parent", 40))}", "It is wrong.");

        public override Task OnActionExecutionAsync(ActionExecutingContext context, ActionExecutionDelegate next) =>
            Request.Path == "/Filtered" ? throw new IOException("secret") : next();

        private string Cached() => "cached";
    }

    [Theory]
    [InlineData("Production")]
    [InlineData("Development")]
    public async Task CatchError_answers_500_as_ProblemDetails_without_the_exceptions_text(string environment)
    {
        await using var app = await StartAsync(environment);
        string[] paths = ["/Void", "/Number", "/Result", "/Later", "/Filtered", "/Stream", "/Iterator"];

        foreach (var path in paths)
        {
            var reply = await app.GetAsync(path);
            Assert.Equal((path, 500, "application/problem+json"), (path, reply.Status, reply.MediaType));
            Assert.Equal(500, (int)reply.Json["status"]!);
            Assert.DoesNotContain("secret", reply.Text);
        }

        Assert.Equal(paths.Select(_ => "secret"), app.Errors.Select(entry => entry.Exception!.Message));
    }

    [Theory]
    [InlineData("/Stream?count=3")]
    [InlineData("/Iterator?count=50000")]
    public async Task A_stream_that_fails_midway_breaks_the_response_off(string path)
    {
        await using var app = await StartAsync();

        await Assert.ThrowsAsync<HttpRequestException>(() => app.GetAsync(path));

        Assert.Equal("secret", Assert.Single(app.Errors).Exception!.Message);
    }

    [Fact]
    public async Task The_app_can_customize_the_ProblemDetails()
    {
        await using var app = await new TestApp(typeof(FailingController))
        {
            Add = services => services.AddProblemDetails(options => options.CustomizeProblemDetails = problem => problem.ProblemDetails.Detail = "Call us."),
        }.StartAsync();

        Assert.Equal("Call us.", (string)(await app.GetAsync("/Void")).Json["detail"]!);
    }

    [Fact]
    public async Task A_fallback_answers_in_the_actions_place()
    {
        await using var app = await StartAsync();

        Assert.Equal(new(200, "cached", "text/plain"), await app.GetAsync("/Fallback?id=1"));
    }

    [Fact]
    public async Task What_CatchError_lets_go_is_the_apps_to_handle()
    {
        await using var app = await StartAsync();

        Assert.Equal("rethrown", (await app.GetAsync("/Rethrown")).Text);
        Assert.Equal("unlisted", (await app.GetAsync("/Unlisted")).Text);
    }

    [Fact]
    public async Task A_rejected_argument_is_400_with_its_name_and_is_no_error()
    {
        await using var app = await StartAsync();

        var piped = await app.GetAsync("/Fallback?id=0");
        var deeper = await app.GetAsync("/Weigh");

        Assert.Equal((400, "It must be positive."), (piped.Status, (string)piped.Json["errors"]!["id"]![0]!));
        Assert.Equal((400, "grams"), (deeper.Status, deeper.Json["errors"]!.AsObject().Single().Key));
        Assert.Equal("It is wrong.", (string)(await app.GetAsync("/Nested")).Json["errors"]!["order"]![0]!);
        Assert.Empty(app.Errors);
    }

    [Fact]
    public async Task A_refusal_from_a_service_is_403()
    {
        await using var app = await StartAsync();

        Assert.Equal(403, (await app.GetAsync("/Deeper")).Status);
        Assert.Equal(403, (await app.GetAsync("/DeeperStream")).Status);
        Assert.Equal("gold", (await app.GetAsync("/Deeper", "good")).Text);
        Assert.Empty(app.Errors);
    }

    [Theory]
    [InlineData("Production")]
    [InlineData("Development")]
    public async Task A_refusal_in_a_minimal_API_is_not_logged_as_an_error_and_a_crash_is(string environment)
    {
        await using var app = await new TestApp
        {
            Environment = environment,
            Add = services => services.AddScoped<Vault>(),
            Map = web =>
            {
                web.MapGet("/vault", (Vault vault) => vault.Open());
                web.MapGet("/crash", string () => throw new IOException());
            },
        }.StartAsync();

        Assert.Equal(403, (await app.GetAsync("/vault")).Status);
        Assert.Empty(app.Errors);
        Assert.Equal(500, (await app.GetAsync("/crash")).Status);
        Assert.IsType<IOException>(Assert.Single(app.Errors).Exception);
    }

    [Theory]
    [InlineData("Production", false, false)]
    [InlineData("Production", true, true)]
    [InlineData("Development", false, true)]
    [InlineData("Development", true, false)]
    public async Task Minimal_APIs_answer_alike_whoever_handles_exceptions(string environment, bool hasHandler, bool hasMvc)
    {
        await using var app = await new TestApp
        {
            Environment = environment,
            HasMvc = hasMvc,
            Add = services => services.AddScoped<Vault>().AddScoped<Scales>().AddProblemDetails().AddExceptionHandler<CatchAllAttribute>(),
            Map = web =>
            {
                _ = hasHandler ? web.UseExceptionHandler() : web;
                web.MapGet("/vault", (Vault vault) => vault.Open());
                web.MapGet("/weigh", (Scales scales) => scales.Weigh(0));
                web.MapGet("/crash", string () => throw new IOException());
            },
        }.StartAsync();

        var refused = await app.GetAsync("/vault");
        var rejected = await app.GetAsync("/weigh");

        Assert.Equal((403, "application/problem+json"), (refused.Status, refused.MediaType));
        Assert.Equal((400, "grams"), (rejected.Status, rejected.Json["errors"]!.AsObject().Single().Key));
        Assert.Equal("gold", (await app.GetAsync("/vault", "good")).Text);
        Assert.Equal(500, (await app.GetAsync("/crash")).Status);
    }

    [Theory]
    [InlineData(false, 418)]
    [InlineData(true, 403)]
    public async Task Middleware_sees_a_minimal_APIs_refusal_as_an_exception_and_can_let_it_by(bool letsBy, int status)
    {
        await using var app = await new TestApp
        {
            Add = services => services.AddScoped<Vault>(),
            Map = web =>
            {
                web.Use(CatchAsync);
                web.MapGet("/vault", (Vault vault) => vault.Open());
            },
        }.StartAsync();

        Assert.Equal(status, (await app.GetAsync("/vault")).Status);

        async Task CatchAsync(HttpContext http, RequestDelegate next)
        {
            try
            {
                await next(http);
            }
            catch (Exception error) when (!letsBy || error is not (GuardRefusedException or ArgumentRejectedException))
            {
                http.Response.StatusCode = 418;
            }
        }
    }

    private static Task<TestApp> StartAsync(string environment = "Production") =>
        new TestApp(typeof(FailingController)) { Environment = environment, Add = services => services.AddScoped<Vault>().AddScoped<Scales>() }.StartAsync();
}
