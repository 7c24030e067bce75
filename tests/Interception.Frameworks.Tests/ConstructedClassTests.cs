namespace Interception.Frameworks.Tests;

/// <summary>What holds for every <see cref="Usage"/>.</summary>
public class ConstructedClassTests
{
    private const string GuardOnMethod = nameof(GuardOnMethod);
    private const string GuardOnClass = nameof(GuardOnClass);
    private const string Marked = nameof(Marked);

    public static TheoryData<string> Usages => [.. Usage.Names];

    public static TheoryData<string, string> Guarded
    {
        get
        {
            var rows = new TheoryData<string, string>();
            foreach (var name in Usage.Names)
            {
                rows.Add(name, GuardOnMethod);
                if (name is not nameof(FastEndpoint) && Usage.Of(name, GuardOnClass).Subject is not null)
                {
                    rows.Add(name, GuardOnClass);
                }
            }

            return rows;
        }
    }

    [Theory]
    [MemberData(nameof(Usages))]
    public async Task A_marker_and_a_rule_run_once_in_the_scope_that_made_a_woven_object(string name)
    {
        var usage = Usage.Of(name, Marked);
        await using var app = await usage.App(rules: options => options
            .ForMethods(m => m.Class.Type == usage.Subject && m.Metadata.Has<TracedAttribute>())
            .Append(new TracedAttribute("rule"))).StartAsync();
        var plan = app.Services.GetRequiredService<InterceptionPlan>();

        Assert.True(await usage.CallAsync(app));

        Assert.Equal(["rule", "marker", "body"], app.Notes);
        Assert.Single(app.Scopes);
        Assert.Equal(ProxyKind.Woven, plan.Services.First(service => service.Type == usage.Subject).Proxy);
        Assert.DoesNotContain(app.Warnings, warning => warning.Contains(usage.Subject.FullName!.Replace('+', '.')));
    }

    [Theory]
    [MemberData(nameof(Usages))]
    public async Task A_guards_missing_dependency_is_reported_at_start_up(string name)
    {
        var usage = Usage.Of(name, Marked);
        await using var app = usage.App(rules: options => options
            .ForMethods(m => m.Class.Type == usage.Subject && m.Metadata.Has<TracedAttribute>())
            .Append(new UseGuardAttribute<NeedyGuard>()));

        // Nothing shows that the app ever runs a job, so there the problem is a warning until the job is constructed.
        if (usage is HangfireJobs or QuartzJobs)
        {
            await app.StartAsync();
            Assert.Single(app.Warnings, warning => warning.Contains($"{name}.Marked") && warning.Contains("Uri, which is not registered"));
        }
        else
        {
            var problem = Assert.Single(await app.ProblemsAsync());
            Assert.EndsWith($"{name}.Marked", problem.Member);
            Assert.Contains("Uri, which is not registered", problem.Cause);
        }
    }

    [Theory]
    [MemberData(nameof(Guarded))]
    public async Task A_guard_that_allows_is_asked_in_the_scope_that_made_the_object(string name, string subject)
    {
        var usage = Usage.Of(name, subject);
        await using var app = await usage.App().StartAsync();

        Assert.True(await usage.CallAsync(app));

        // On the class, the guard also covers the method that makes the call on itself.
        string[] expected = (name, subject) is (nameof(TypedClients), GuardOnClass) ? ["guard", "guard", "body"] : ["guard", "body"];
        Assert.Equal(expected, app.Notes);
        Assert.Single(app.Scopes);
    }

    [Theory]
    [MemberData(nameof(Guarded))]
    public async Task A_guard_that_refuses_stops_the_request_or_the_job(string name, string subject)
    {
        var usage = Usage.Of(name, subject);
        await using var app = await usage.App(isOpen: false).StartAsync();

        Assert.False(await usage.CallAsync(app));

        Assert.Equal(["guard"], app.Notes);
    }

    [Theory]
    [MemberData(nameof(Guarded))]
    public async Task A_guarded_method_throws_in_an_app_that_has_no_set_up(string name, string subject)
    {
        var usage = Usage.Of(name, subject);
        usage.IsSetUp = false;
        await using var app = await usage.App().StartAsync();

        Assert.False(await usage.CallAsync(app));

        Assert.Empty(app.Notes);

        // Routing insists on every parameter of a constructor, and so fails before the method is called.
        var expected = usage is RouteConstraints ? nameof(IInterceptionScope) : "INT024";
        Assert.Contains(expected, (usage.Failure ?? app.LoggedErrors.First()).Message);
    }

    public sealed class NeedyGuard(Uri authority) : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(authority.IsLoopback);
    }
}
