using System.ComponentModel.DataAnnotations;
using System.Net.Http.Json;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.SignalR;

namespace Interception.Frameworks.Tests;

/// <summary>Guarded classes that the web framework binds or renders, and attributes that only look like guards.</summary>
public class WebGuardTests
{
    public interface IReport
    {
        string Print();
    }

    [Theory]
    [InlineData(5, HttpStatusCode.OK)]
    [InlineData(-5, HttpStatusCode.BadRequest)]
    public async Task MVC_binds_and_validates_a_guarded_positional_record(int count, HttpStatusCode status)
    {
        await using var app = await new WebApp
        {
            Add = services => services.AddControllers().AddInterception(),
            Map = web => web.MapControllers(),
        }.StartAsync();

        using var fromBody = await app.Client.PostAsJsonAsync("/batches", new { count });
        using var fromQuery = await app.Client.GetAsync($"/batches?count={count}");

        Assert.Equal((status, status), (fromBody.StatusCode, fromQuery.StatusCode));
        Assert.Equal(count > 0, await fromQuery.Content.ReadAsStringAsync() == "5");
    }

    [Fact]
    public async Task A_guard_on_the_class_of_a_component_without_a_route_is_a_warning_unless_it_covers_the_rendering()
    {
        await using var app = await new WebApp().StartAsync();

        Assert.Contains("SetParametersAsync", Assert.Single(app.Warnings, warning => warning.Contains("WebGuardTests.Panel")));
        Assert.DoesNotContain(app.Warnings, warning => warning.Contains("WebGuardTests.ClosedPanel"));
    }

    [Fact]
    public async Task Authorize_is_a_warning_only_where_no_endpoint_enforces_it()
    {
        await using var app = await new WebApp
        {
            Add = services => services.AddAuthorization().AddSingleton<Reports>().AddTransient<Chat>().AddTransient<IReport>(_ => new Late()).AddSignalR(),
            Map = web =>
            {
                web.MapGet("/", web.Services.GetRequiredService<Reports>().Mapped);
                web.MapHub<Chat>("/chat");
            },
        }.StartAsync();
        app.Services.GetRequiredService<IReport>();

        var members = app.Warnings.Where(warning => warning.Contains("INT038")).Select(warning => warning.Split(Environment.NewLine)[0].Split(".Tests.")[1]);

        Assert.Equal(["WebGuardTests.Reports.Unmapped()", "WebGuardTests.Late"], members);
    }

    [Fact]
    public async Task A_mandatory_marker_in_an_endpoints_metadata_stops_start_up_even_under_Warn()
    {
        var app = new WebApp
        {
            Rules = options => options.OnProblem = ProblemAction.Warn,
            Map = web => web.MapGet("/", () => "open").WithMetadata(new PermittedAttribute()),
        };

        Assert.Equal("INT202", Assert.Single(await app.ProblemsAsync()).Id);
    }

    public sealed record Batch([Range(1, 100)] int Count)
    {
        [UseGuard<DoorGuard>]
        public int Approve() => Count;
    }

    [UseGuard<DoorGuard>]
    public sealed class Panel : ComponentBase
    {
        public void Refresh() => StateHasChanged();
    }

    [UseGuard<DoorGuard>]
    public sealed class ClosedPanel : ComponentBase
    {
        public override Task SetParametersAsync(ParameterView parameters) => base.SetParametersAsync(parameters);
    }

    [Log]
    public sealed class Reports
    {
        [Authorize]
        public string Mapped() => "mapped";

        [Authorize]
        public string Unmapped() => "unmapped";
    }

    [Log]
    public sealed class Chat : Hub
    {
        [Authorize]
        public string Say() => "said";
    }

    [Log, Authorize]
    public sealed class Late : IReport
    {
        public string Print() => "late";
    }
}

[ApiController, Microsoft.AspNetCore.Mvc.Route("batches")]
public sealed class BatchesController : ControllerBase
{
    [HttpPost]
    public int Post(WebGuardTests.Batch batch) => batch.Count;

    [HttpGet]
    public int Get([FromQuery] WebGuardTests.Batch batch) => batch.Count;
}
