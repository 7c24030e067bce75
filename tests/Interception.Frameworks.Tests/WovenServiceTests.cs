using Hangfire;

namespace Interception.Frameworks.Tests;

/// <summary>A registered, woven service whose method is handed to a framework.</summary>
public class WovenServiceTests
{
    [WovenInEitherMode]
    public sealed class Mailer(Visit visit)
    {
        [UseGuard<DoorGuard>, Traced]
        public string Send() => visit.Note("body");
    }

    [Fact]
    public async Task Hangfire_takes_a_call_on_a_resolved_service_and_runs_it_with_its_markers()
    {
        var hangfire = new HangfireJobs();
        await using var app = await new WebApp { Add = services => hangfire.AddHangfire(services.AddScoped<Mailer>()) }.StartAsync();
        using var scope = app.Services.CreateScope();
        var mailer = scope.ServiceProvider.GetRequiredService<Mailer>();

        Assert.True(await hangfire.RunAsync(app, jobs => jobs.Enqueue(() => mailer.Send())));

        Assert.Equal(["guard", "marker", "body"], app.Notes);
        Assert.Single(app.Scopes);
    }

    [Theory]
    [InlineData(true, HttpStatusCode.OK, "guard marker body")]
    [InlineData(false, HttpStatusCode.Forbidden, "guard")]
    public async Task Its_method_keeps_its_markers_as_a_minimal_API_handler(bool isOpen, HttpStatusCode status, string notes)
    {
        await using var app = await new WebApp
        {
            Door = new(isOpen),
            Add = services => services.AddSingleton<Mailer>(),
            Map = web => web.MapGet("/", web.Services.GetRequiredService<Mailer>().Send),
        }.StartAsync();

        Assert.Equal(status, await app.GetAsync("/"));
        Assert.Equal(notes.Split(' '), app.Notes);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_guarded_handler_on_an_object_made_with_new_stops_start_up(bool containerHasMadeAnother)
    {
        var app = new WebApp
        {
            Add = services => services.AddSingleton<Mailer>(),
            Map = web =>
            {
                _ = containerHasMadeAnother ? web.Services.GetRequiredService<Mailer>() : null;
                web.MapGet("/", new Mailer(web.Services.GetRequiredService<Visit>()).Send);
            },
        };

        Assert.Equal("INT202", Assert.Single(await app.ProblemsAsync()).Id);
    }
}
