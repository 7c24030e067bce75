using Interception.Caching;

namespace Interception.Aspects.Tests.Caching;

public abstract class InnerGuardTests(ContainerKind kind) : WithCache(kind)
{
    private static readonly AsyncLocal<string> User = new();

    [Fact]
    public async Task Answer_for_which_a_guard_was_asked_is_not_stored_and_one_warning_names_the_guard_and_the_setting()
    {
        await using var app = Host();
        var reports = app.Get<Reports>();

        Assert.Equal((1, 2), (await As("admin", () => reports.TotalAsync()), await As("admin", () => reports.TotalAsync())));
        await Assert.ThrowsAsync<GuardRefusedException>(() => As("guest", () => reports.TotalAsync()));

        var warning = Assert.Single(Warnings(app));
        Assert.StartsWith("Reports.TotalAsync ran without the cache", warning, StringComparison.Ordinal);
        Assert.Contains("Salaries.Read", warning, StringComparison.Ordinal);
        Assert.Contains("SkipInnerGuards = [typeof(AdminOnly)]", warning, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("admin", "guest")]
    [InlineData("guest", "admin")]
    public async Task Caller_who_waits_gets_neither_the_answer_nor_the_refusal_of_another(string first, string second)
    {
        await using var app = Host();
        var gate = new Gate();
        var calls = new[] { first, second }.ToDictionary(user => user, user => As(user, () => app.Get<Reports>().TotalAsync(gate)));

        gate.Open();

        Assert.Equal(1, await calls["admin"]);
        await Assert.ThrowsAsync<GuardRefusedException>(() => calls["guest"]);
    }

    [Fact]
    public async Task Refusal_that_the_method_catches_is_not_stored_either()
    {
        await using var app = Host();

        Assert.Equal(-1, await As("guest", app.Get<Reports>().TotalOrNothingAsync));
        Assert.Equal(1, await As("admin", app.Get<Reports>().TotalOrNothingAsync));
    }

    [Fact]
    public async Task Guard_that_the_marker_lists_is_skipped_by_a_hit()
    {
        await using var app = Host();

        Assert.Equal((1, 1), (await As("admin", app.Get<Reports>().PublicAsync), await As("guest", app.Get<Reports>().PublicAsync)));
        Assert.Empty(Warnings(app));
    }

    [Fact]
    public async Task Refusal_of_a_listed_guard_is_not_shared_with_a_caller_who_waits()
    {
        await using var app = Host();
        var gate = new Gate();
        var guest = As("guest", () => app.Get<Reports>().PublicLaterAsync(gate));
        var admin = As("admin", () => app.Get<Reports>().PublicLaterAsync(gate));

        gate.Open();

        await Assert.ThrowsAsync<GuardRefusedException>(() => guest);
        Assert.Equal(1, await admin);
    }

    [Fact]
    public async Task Outer_method_does_not_inherit_what_an_inner_one_may_skip_even_on_a_hit_there()
    {
        await using var app = Host();
        await As("admin", app.Get<Reports>().PublicAsync);

        Assert.Equal((10, 20), (await app.Get<Reports>().AroundPublicAsync(10), await app.Get<Reports>().AroundPublicAsync(20)));
        Assert.Contains("typeof(AdminOnly)", Assert.Single(Warnings(app)), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Guard_is_heard_by_each_fill_around_it_and_by_no_fill_beside_it()
    {
        await using var app = Host();
        var (prices, gate) = (app.Get<Prices>(), new Gate());
        var beside = prices.RunAsync(2, () => gate.ThenAsync(10));

        await As("admin", () => prices.RunAsync(1, () => app.Get<Reports>().TotalAsync()));
        gate.Open();
        await beside;

        Assert.Equal((20, 10), (await prices.RunAsync(1, () => Task.FromResult(20)), await prices.RunAsync(2, () => Task.FromResult(20))));
    }

    [Fact]
    public async Task Mandatory_marker_inside_the_cache_runs_on_each_call_and_the_warning_says_how_to_order_it()
    {
        await using var app = Host();
        User.Value = "admin";
        Assert.Equal(10, app.Get<Reports>().Checked(10));

        User.Value = "guest";

        Assert.Throws<UnauthorizedAccessException>(() => app.Get<Reports>().Checked(20));
        var warning = Assert.Single(Warnings(app));
        Assert.Contains("[Permission]", warning, StringComparison.Ordinal);
        Assert.Contains("Order = MarkerOrder.Cache - 1", warning, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Mandatory_marker_outside_the_cache_runs_on_a_hit()
    {
        await using var app = Host();
        User.Value = "admin";
        Assert.Equal((10, 10), (app.Get<Reports>().CheckedFirst(10), app.Get<Reports>().CheckedFirst(20)));

        User.Value = "guest";

        Assert.Throws<UnauthorizedAccessException>(() => app.Get<Reports>().CheckedFirst(30));
        Assert.Empty(Warnings(app));
    }

    [Fact]
    public async Task Observer_of_a_consumer_hears_guards_and_reports_until_it_is_disposed()
    {
        await using var app = Host();
        var heard = new List<object>();
        User.Value = "admin";

        using (CallObserver.Begin(heard.Add))
        {
            app.Get<Salaries>().Read();
            CallObserver.Report("mine");
        }

        app.Get<Salaries>().Read();
        Assert.False(CallObserver.IsActive);
        Assert.Equal(["Read", "mine"], heard.Select(report => (report as GuardAsked)?.Method.Name ?? report));
    }

    private static async Task<int> As(string user, Func<Task<int>> call)
    {
        User.Value = user;
        return await call();
    }

    private TestApp Host() => Host(services => services.AddSingleton<Reports>().AddSingleton<Salaries>().AddSingleton<Prices>());

    public sealed class AdminOnly : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(User.Value == "admin");
    }

    [AttributeUsage(AttributeTargets.Method)]
    public sealed class PermissionAttribute : AspectAttribute
    {
        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call) =>
            User.Value == "admin" ? call.ProceedAsync() : throw new UnauthorizedAccessException();

        protected override void Configure(MarkerContext context)
        {
            context.IsMandatory = true;
            base.Configure(context);
        }
    }

    public class Salaries
    {
        private int _runs;

        [UseGuard<AdminOnly>]
        public int Read() => ++_runs;
    }

    public class Reports(Salaries salaries)
    {
        [Cache]
        public async Task<int> TotalAsync([NotInKey] Gate? gate = null)
        {
            await (gate?.PassAsync() ?? Task.CompletedTask);
            return await Task.Run(salaries.Read);
        }

        [Cache]
        public Task<int> TotalOrNothingAsync()
        {
            try
            {
                return Task.FromResult(salaries.Read());
            }
            catch (GuardRefusedException)
            {
                return Task.FromResult(-1);
            }
        }

        [Cache(SkipInnerGuards = [typeof(AdminOnly)])]
        public Task<int> PublicAsync() => Task.FromResult(salaries.Read());

        [Cache(SkipInnerGuards = [typeof(IGuard)])]
        public async Task<int> PublicLaterAsync([NotInKey] Gate gate) => await gate.ThenAsync(0) + salaries.Read();

        [Cache]
        public async Task<int> AroundPublicAsync([NotInKey] int ifRun) => ifRun * await PublicAsync();

        [Cache, Permission]
        public int Checked([NotInKey] int ifRun) => ifRun;

        [Cache, Permission(Order = MarkerOrder.Cache - 1)]
        public int CheckedFirst([NotInKey] int ifRun) => ifRun;
    }

    public sealed class OnAutofac() : InnerGuardTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : InnerGuardTests(ContainerKind.Microsoft);
}
