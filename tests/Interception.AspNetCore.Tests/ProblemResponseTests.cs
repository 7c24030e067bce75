using System.ComponentModel.DataAnnotations;
using System.Text.Json;

namespace Interception.AspNetCore.Tests;

public class ProblemResponseTests
{
    public static TheoryData<string, int> Failures => new()
    {
        { "/plain/400", 400 }, { "/plain/403", 403 }, { "/plain/500", 500 },
        { "/api/400", 400 }, { "/api/403", 403 }, { "/api/500", 500 },
        { "/minimal/400", 400 }, { "/minimal/403", 403 }, { "/middleware/500", 500 },
    };

    public sealed class PlainController : ControllerBase
    {
        [HttpGet("/plain/{status}"), CatchError]
        public void Get(int status) => Fail(HttpContext, status);
    }

    [ApiController]
    public sealed class ApiController : ControllerBase
    {
        [HttpGet("/api/{status}"), CatchError]
        public void Get(int status) => Fail(HttpContext, status);
    }

    public sealed class Failing : IMiddleware
    {
        [CatchError]
        public Task InvokeAsync(HttpContext context, RequestDelegate next)
        {
            Fail(context, 500);
            return next(context);
        }
    }

    public sealed class Line
    {
        [Required]
        public string? Name { get; set; }
    }

    public sealed class Importer
    {
        [Validate]
        public int Import(Line[] lines) => lines.Length;
    }

    /// <summary>Takes every client but one that asks for an image.</summary>
    public sealed class TextWriter : IProblemDetailsWriter
    {
        public bool CanWrite(ProblemDetailsContext context) => context.HttpContext.Request.Headers.Accept != "image/png";

        public ValueTask WriteAsync(ProblemDetailsContext context)
        {
            var errors = (context.ProblemDetails as HttpValidationProblemDetails)?.Errors.Keys ?? [];
            return new(context.HttpContext.Response.WriteAsync($"own {context.ProblemDetails.Status} {string.Concat(errors)}"));
        }
    }

    [Theory]
    [MemberData(nameof(Failures))]
    public async Task The_headers_of_the_failed_answer_are_cleared_and_those_of_CORS_and_HSTS_stay(string path, int status)
    {
        await using var app = await StartAsync();
        using var request = new HttpRequestMessage(HttpMethod.Get, path) { Headers = { { "Origin", "https://shop.example" } } };

        using var response = await app.Client.SendAsync(request);

        Assert.Equal(status, (int)response.StatusCode);
        Assert.Equal(
            ["Access-Control-Allow-Origin", "Cache-Control", "Pragma", "Strict-Transport-Security"],
            response.Headers.Select(header => header.Key).Except(["Date", "Server", "Transfer-Encoding"]).Order());
        Assert.True(response.Headers.CacheControl!.NoStore);
    }

    [Theory]
    [MemberData(nameof(Failures))]
    public async Task The_apps_writer_writes_the_body(string path, int status)
    {
        await using var app = await StartAsync(services => services.AddSingleton<IProblemDetailsWriter, TextWriter>().AddProblemDetails());

        Assert.Equal(new(status, $"own {status} {(status == 400 ? "FirstName" : "")}", null), await app.GetAsync(path));
    }

    [Theory]
    [InlineData("/minimal/400", "own 400 FirstName")]
    [InlineData("/minimal/403", "own 403 ")]
    [InlineData("/middleware/500", "own 500 ")]
    public async Task The_apps_writer_needs_neither_MVC_nor_AddProblemDetails(string path, string body)
    {
        await using var app = await StartAsync(services => services.AddSingleton<IProblemDetailsWriter, TextWriter>(), hasMvc: false);

        Assert.Equal(body, (await app.GetAsync(path)).Text);
    }

    [Theory]
    [InlineData("/plain/403", 403, true)]
    [InlineData("/api/400", 400, true)]
    [InlineData("/minimal/403", 403, true)]
    [InlineData("/minimal/400", 400, false)]
    [InlineData("/middleware/500", 500, false)]
    public async Task A_client_that_no_writer_takes_gets_JSON(string path, int status, bool hasMvc)
    {
        await using var app = await StartAsync(
            services => services
                .AddSingleton<IProblemDetailsWriter, TextWriter>()
                .AddProblemDetails()
                .Configure<MvcOptions>(mvc => mvc.ReturnHttpNotAcceptable = true),
            hasMvc);
        app.Client.DefaultRequestHeaders.Add("Accept", "image/png");

        var reply = await app.GetAsync(path);

        Assert.Equal((status, status, "application/problem+json"), (reply.Status, (int)reply.Json["status"]!, reply.MediaType));
    }

    [Theory]
    [InlineData("/plain/400", "firstName")]
    [InlineData("/api/400", "firstName")]
    [InlineData("/minimal/400", "first_name")]
    public async Task The_errors_follow_the_key_policy_of_the_routes_other_JSON(string path, string key)
    {
        await using var app = await StartAsync(services => services
            .AddProblemDetails(options => options.CustomizeProblemDetails = context => context.ProblemDetails.Extensions.Add("once", true))
            .Configure<JsonOptions>(mvc => mvc.JsonSerializerOptions.DictionaryKeyPolicy = JsonNamingPolicy.CamelCase)
            .ConfigureHttpJsonOptions(minimal => minimal.SerializerOptions.DictionaryKeyPolicy = JsonNamingPolicy.SnakeCaseLower));

        var reply = await app.GetAsync(path);

        Assert.Equal(key, reply.Json["errors"]!.AsObject().Single().Key);
        Assert.True((bool)reply.Json["once"]!);
    }

    [Fact]
    public async Task The_client_is_told_that_validation_has_stopped()
    {
        await using var app = await new TestApp
        {
            Add = services => services.AddScoped<Importer>(),
            Map = web => web.MapGet("/", (Importer importer) => importer.Import([.. Enumerable.Range(0, 300).Select(_ => new Line())])),
        }.StartAsync();

        Assert.Contains("Validation stopped", (await app.GetAsync("/")).Text);
    }

    private static void Fail(HttpContext http, int status)
    {
        http.Response.Cookies.Append("session", "new");
        http.Response.Headers.Location = "/orders/1";
        http.Response.Headers.ETag = "\"1\"";
        _ = status switch
        {
            400 => throw new ArgumentRejectedException("FirstName", "It is missing."),
            403 => http.RequestServices.GetRequiredService<Vault>().Open(),
            _ => throw new IOException("secret"),
        };
    }

    private static Task<TestApp> StartAsync(Action<IServiceCollection>? add = null, bool hasMvc = true)
    {
        return new TestApp(typeof(PlainController), typeof(ApiController)) { HasMvc = hasMvc, Add = Add, Map = Map }.StartAsync();

        void Add(IServiceCollection services)
        {
            services.AddScoped<Vault>().AddScoped<Failing>().AddCors().AddHsts(hsts => hsts.ExcludedHosts.Clear());
            add?.Invoke(services);
        }

        void Map(WebApplication web)
        {
            // As behind a proxy that ends TLS.
            web.Use((http, next) =>
            {
                http.Request.IsHttps = true;
                return next(http);
            });
            web.UseHsts().UseCors(cors => cors.AllowAnyOrigin());
            web.UseWhen(http => http.Request.Path == "/middleware/500", branch => branch.UseMiddleware<Failing>());
            web.MapGet("/minimal/{status}", (HttpContext http, int status) => Fail(http, status));
            if (hasMvc)
            {
                web.MapControllers();
            }
        }
    }
}
