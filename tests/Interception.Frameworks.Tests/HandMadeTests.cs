using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Interception.Frameworks.Tests;

/// <summary>Woven classes of a framework's kinds that the app constructs with <c>new</c>.</summary>
public class HandMadeTests
{
    [WovenInEitherMode, Traced]
    public sealed class Pulse : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
            Task.FromResult(HealthCheckResult.Healthy());
    }

    [WovenInEitherMode, Traced]
    public sealed class SharedFilter : IEndpointFilter
    {
        public static SharedFilter Instance { get; } = new();

        public ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next) => next(context);
    }

    [WovenInEitherMode]
    public sealed record Stamp(string Text = "") : IResultFilter
    {
        public Stamp Louder() => this with { Text = $"{Text}!" };

        [Traced]
        public void OnResultExecuting(ResultExecutingContext context) => context.HttpContext.Response.Headers["X-Stamp"] = Text;

        public void OnResultExecuted(ResultExecutedContext context)
        {
        }
    }

    [WovenInEitherMode, AttributeUsage(AttributeTargets.Method)]
    public sealed class AuditAttribute : ActionFilterAttribute
    {
        [Traced]
        public override void OnActionExecuting(ActionExecutingContext context) => context.HttpContext.Items["audited"] = true;
    }

    [Fact]
    public async Task A_filter_that_is_an_attribute_is_a_warning_since_the_runtime_constructs_it()
    {
        await using var app = await new WebApp().StartAsync();

        Assert.Single(app.Warnings, warning => warning.Contains("INT202") && warning.Contains("HandMadeTests.AuditAttribute"));
    }

    [Fact]
    public async Task The_warning_names_the_method_that_constructs_it()
    {
        await using var app = await new WebApp { Add = AddPulse, Map = web => web.MapHealthChecks("/") }.StartAsync();

        Assert.Equal(HttpStatusCode.OK, await app.GetAsync("/"));
        Assert.Empty(app.Notes);
        Assert.Contains("AddPulse", Assert.Single(app.Warnings, warning => warning.Contains("INT202") && warning.Contains("HandMadeTests.Pulse")));
    }

    [Fact]
    public async Task One_that_constructs_itself_for_a_static_property_is_a_warning_too()
    {
        await using var app = await new WebApp { Map = web => web.MapGet("/", () => "handler").AddEndpointFilter(SharedFilter.Instance) }.StartAsync();

        Assert.Single(app.Warnings, warning => warning.Contains("INT202") && warning.Contains("HandMadeTests.SharedFilter"));
    }

    [Fact]
    public async Task A_copy_by_with_is_no_warning()
    {
        await using var app = await new WebApp().StartAsync();

        Assert.DoesNotContain(app.Warnings, warning => warning.Contains("HandMadeTests.Stamp"));
    }

    [Fact]
    public async Task An_MVC_filter_that_is_handed_over_as_an_object_stops_start_up()
    {
        var filter = Activator.CreateInstance(typeof(TypeFilters.GuardOnMethod), new Visit(new Journal())) as IFilterMetadata;
        var app = new WebApp
        {
            Add = services => services.AddControllers(mvc => mvc.Filters.Add(filter)).AddInterception(),
            Map = web => web.MapControllers(),
        };

        Assert.Equal("INT202", Assert.Single(await app.ProblemsAsync()).Id);
    }

    private static void AddPulse(IServiceCollection services) => services.AddHealthChecks().AddCheck("pulse", new Pulse());
}
