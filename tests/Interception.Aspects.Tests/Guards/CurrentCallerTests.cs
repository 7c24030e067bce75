using System.Security.Claims;
using Interception.Authorization;
using static Interception.Aspects.Tests.Guards.Callers;

namespace Interception.Aspects.Tests.Guards;

public abstract class CurrentCallerTests(ContainerKind kind) : OnContainer(kind)
{
    public sealed class OnAutofac() : CurrentCallerTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : CurrentCallerTests(ContainerKind.Microsoft);

    // begin-snippet: authorization-service
    [RequireAuthorization]                                   // each method: a signed-in caller
    public sealed class Archive
    {
        public string Read(int id) => $"file {id}";

        [RequireAuthorization("CanPurge")]                   // and this policy
        public int Purge() => 3;

        [RequireAuthorization(Roles = "admin, ops")]         // and one of these roles
        public int Compact() => 2;
    }
    // end-snippet

    // begin-snippet: authorization-source
    public sealed class MessageSender : ICallerSource        // a scoped service, which the app fills for each message
    {
        public ClaimsPrincipal? User { get; set; }

        public ValueTask<ClaimsPrincipal?> GetCallerAsync() => new(User);
    }
    // end-snippet

    [Fact]
    public async Task A_job_runs_as_a_caller_of_its_own()
    {
        await using var app = Build(services =>
        {
            // begin-snippet: authorization-setup
            services.AddAuthorizationCore(options => options.AddPolicy("CanPurge", policy => policy.RequireRole("janitor")));
            // end-snippet
            services.AddLogging().AddSingleton<Archive>();
        });
        var archive = app.Get<Archive>();

        // begin-snippet: authorization-run-as
        var janitor = new ClaimsPrincipal(new ClaimsIdentity([new Claim(ClaimTypes.Role, "janitor")], "NightlyJob"));
        using (CurrentCaller.RunAs(janitor))
        {
            archive.Purge();
        }
        // end-snippet

        Assert.Equal(401, StatusOf(() => archive.Purge()));
    }

    [Fact]
    public async Task RunAs_flows_across_await_and_into_tasks_but_only_until_it_is_disposed()
    {
        await using var app = Build(services => services.AddPolicies().AddSingleton<Archive>());
        var disposed = new TaskCompletionSource();
        Task<int> late;
        int Read() => StatusOf(() => app.Get<Archive>().Read(1));

        using (CurrentCaller.RunAs(User()))
        {
            await Task.Yield();
            Assert.Equal((200, 200), (Read(), await Task.Run(Read)));
            late = Task.Run(async () =>
            {
                await disposed.Task;
                return Read();
            });
        }

        disposed.SetResult();
        Assert.Equal((401, 401), (Read(), await late));
    }

    [Fact]
    public async Task The_innermost_RunAs_wins_over_the_apps_source_which_is_asked_at_each_call()
    {
        var source = new MessageSender();
        await using var app = Build(
            services => services.AddPolicies().AddSingleton<Archive>().AddSingleton<ICallerSource>(source));
        int Purge() => StatusOf(() => app.Get<Archive>().Purge());

        Assert.Equal(401, Purge());
        source.User = User("purger");
        Assert.Equal(200, Purge());
        using (CurrentCaller.RunAs(User()))
        {
            Assert.Equal([401], StatusesOf(() => app.Get<Archive>().Purge(), Anonymous));
            Assert.Equal(403, Purge());
            Assert.False((await CurrentCaller.GetAsync(app.Services)).IsInRole("purger"));
        }

        Assert.Same(source.User, await CurrentCaller.GetAsync(app.Services));
        source.User = null;
        Assert.Equal(401, Purge());
    }

    [Fact]
    public async Task Calls_side_by_side_on_one_singleton_each_have_their_own_caller()
    {
        await using var app = Build(services => services.AddPolicies().AddSingleton<Archive>());

        var statuses = await Task.WhenAll(Enumerable.Range(0, 100).Select(async index =>
        {
            using var caller = CurrentCaller.RunAs(User(index % 2 == 0 ? "ops" : "guest"));
            await Task.Yield();
            return StatusOf(() => app.Get<Archive>().Compact());
        }));

        Assert.Equal(Enumerable.Range(0, 100).Select(index => index % 2 == 0 ? 200 : 403), statuses);
    }

    [Fact]
    public async Task A_scoped_source_serves_its_own_scope()
    {
        await using var app = Build(
            services => services.AddPolicies().AddScoped<Archive>().AddScoped<ICallerSource, MessageSender>());
        await using var first = app.Services.CreateAsyncScope();
        await using var second = app.Services.CreateAsyncScope();

        ((MessageSender)first.ServiceProvider.GetRequiredService<ICallerSource>()).User = User();

        Assert.Equal(200, StatusOf(() => first.ServiceProvider.GetRequiredService<Archive>().Read(1)));
        Assert.Equal(401, StatusOf(() => second.ServiceProvider.GetRequiredService<Archive>().Read(1)));
    }

    [Fact]
    public async Task A_singleton_that_would_keep_a_scoped_source_is_warned_of()
    {
        await using var app = Build(
            services => services.AddPolicies().AddSingleton<Archive>().AddScoped<ICallerSource, MessageSender>());

        Assert.Contains(app.Logs, entry => entry.Message.Contains("INT020", StringComparison.Ordinal));
    }
}
