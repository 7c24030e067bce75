using Interception.Caching;
using Interception.Resilience;

namespace Interception.Aspects.Tests.Settings;

public abstract class OverrideTests(ContainerKind kind) : WithSettings(kind)
{
    [Fact]
    public async Task Override_without_a_filter_changes_each_use_also_one_from_a_composite()
    {
        await using var app = Start(options => options.Override<TagAttribute>("**.Till", tag => tag.Text += "!")
            .Override<TagAttribute>("**.Shelf", tag => tag.Text += "?")
            .Override<RetryAttribute>(retry => retry.Retries = 4));

        Assert.Equal("written! written! written! own! bundled?", Tags(app));
        Assert.Equal(5, app.Get<Rates>().AttemptsOf(rates => rates.Fetch()));
    }

    [Theory]
    [InlineData("Count", "written set set own bundled")]
    [InlineData("Open", "set written written own bundled")]
    [InlineData("Close", "written written written set bundled")]
    public async Task Method_filter_changes_all_overloads_and_no_other_method(string method, string expected)
    {
        await using var app = Start(options => options.Override<TagAttribute>($"{Here}.Till", method, tag => tag.Text = "set"));

        Assert.Equal(expected, Tags(app));
        Assert.Empty(Warnings(app));
    }

    [Fact]
    public async Task Later_call_wins_even_over_a_narrower_one()
    {
        await using var app = Start(options => options
            .Override<TagAttribute>("**.Till", "Count", tag => tag.Text = "first")
            .Override<TagAttribute>("**.Till", tag => tag.Text = "second")
            .Override<TagAttribute>("**.Till", "Close", tag => tag.Text = "third"));

        Assert.Equal("second second second third bundled", Tags(app));
    }

    [Fact]
    public async Task Change_is_made_on_a_copy_once_and_at_start_up()
    {
        var appended = new TagAttribute();
        var changes = 0;
        await using var app = Build(services => services.AddTransient<Plain>(), options =>
        {
            options.ForClassesAssignableTo<Plain>().Append(appended);
            options.Override<TagAttribute>(tag => tag.Text = $"change {++changes}");
        });
        Assert.Equal(1, changes);

        app.Get<Plain>().One();
        app.Get<Plain>().Two();

        Assert.Equal(["change 1", "change 1"], app.Notes);
        Assert.Equal("written", appended.Text);
        Assert.Equal("change 1", app.Get<Reflector>().For(typeof(Plain)).Get<TagAttribute>().Text);
    }

    [Theory]
    [InlineData(null, null, 1)]
    [InlineData("**.Rates", null, 1)]
    [InlineData($"{Here}.Rates", null, 1)]
    [InlineData("**.Rates", "Book", 5)]
    public async Task Method_that_has_opted_out_is_changed_only_by_a_setting_that_names_it(string? classes, string? method, int attempts)
    {
        static void Change(RetryAttribute retry) => retry.Retries = 4;
        await using var app = Start(options => _ = classes is null ? options.Override<RetryAttribute>(Change)
            : method is null ? options.Override<RetryAttribute>(classes, Change)
            : options.Override<RetryAttribute>(classes, method, Change));

        Assert.Equal(attempts, app.Get<Rates>().AttemptsOf(rates => rates.Book()));
    }

    [Theory]
    [InlineData("**", false)]
    [InlineData($"{Here}.OverrideTests.OptedOut", true)]
    public async Task Class_that_has_opted_out_is_changed_only_by_a_setting_that_names_it(string classes, bool isRetried)
    {
        await using var app = Build(
            services => services.AddTransient<OptedOut>(),
            options => options.Override<RetryAttribute>(classes, retry => retry.Retries = 1));

        Assert.Equal(isRetried, Record.Exception(app.Get<OptedOut>().FailOnce) is null);
    }

    [Fact]
    public async Task Limit_of_a_time_out_can_be_set()
    {
        await using var app = Start(options => options.Override<TimeoutAttribute>(timeout => timeout.Milliseconds = 1));

        var error = await Assert.ThrowsAsync<TimeoutException>(() => app.Get<Catalog>().WaitAsync(default));
        Assert.Contains("within 1 ms", error.Message);
    }

    [Fact]
    public async Task Disable_takes_the_same_filters()
    {
        await using var app = Start(options => options
            .Disable<CacheAttribute>()
            .Disable<TagAttribute>("**.Shelf")
            .Disable<TagAttribute>("**.Till", "Close"));

        var catalog = app.Get<Catalog>();
        Assert.Equal((1, 2), (await catalog.FindAsync(), await catalog.FindAsync()));
        Assert.Equal("written written written", Tags(app));
    }

    [Fact]
    public async Task Disabled_marker_needs_none_of_its_services()
    {
        await using var app = Build(services => services.AddTransient<Catalog>(), options => options.Disable<CacheAttribute>());

        Assert.Equal(1, await app.Get<Catalog>().FindAsync());
    }

    [Fact]
    public async Task Marker_of_an_interface_or_a_parameter_can_be_changed_for_one_method()
    {
        await using var app = Build(
            services => services.AddTransient<IDoor, Door>(),
            options => options.Override<TagAttribute>("**.Door", "Knock", tag => tag.Text = "set")
                .Disable<PipeAttribute<Shout>>("**.Door", "Knock"));

        Assert.Equal("ann", app.Get<IDoor>().Knock("ann"));
        Assert.Equal(["set"], app.Notes);
    }

    [Fact]
    public async Task Plan_shows_each_change_and_its_source()
    {
        await using var app = Start(options => options
            .Override<RetryAttribute>(retry => (retry.Retries, retry.On) = (4, [typeof(IOException)]))
            .Override<RetryAttribute>("**.Rates", "Fetch", retry => retry.DelayMilliseconds = 1)
            .Disable<TagAttribute>("**.Shelf"));

        var plan = app.Get<InterceptionPlan>().ToString();
        Assert.Contains(
            "1. [Retry] (Retries = 4, On = [IOException] from Override<RetryAttribute>(); "
            + "DelayMilliseconds = 1 from Override<RetryAttribute>(\"**.Rates\", \"Fetch\")) on the class",
            plan);
        Assert.Contains(
            "[Tag] (Enabled = false from Disable<TagAttribute>(\"**.Shelf\")) through [Bundle] on the class is left out because it is disabled",
            plan);
    }

    [Fact]
    public void Guard_cannot_be_changed_or_disabled()
    {
        var problems = Problems(Subjects, options => options
            .Disable<UseGuardAttribute>()
            .Override<UseGuardAttribute<Nobody>>("**.Vault", "Open", guard => guard.Order++));

        Assert.Equal(
            ["INT046 Disable<UseGuardAttribute>()", "INT046 Override<UseGuardAttribute<Nobody>>(\"**.Vault\", \"Open\")"],
            problems.Select(problem => $"{problem.Id} {problem.Member}"));
        Assert.Contains($"{Here}.Vault: [UseGuard<Nobody>] on the class", problems[0].Cause);
    }

    [Fact]
    public async Task Mandatory_marker_still_runs_when_problems_are_only_logged()
    {
        await using var app = Start(options => options.Disable<MarkerAttribute>().OnProblem = ProblemAction.Warn);

        Assert.Throws<GuardRefusedException>(app.Get<Vault>().Open);
        Assert.Equal("", Tags(app));
        Assert.Equal(2, Warnings(app).Count(warning => warning.Contains("INT046", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Marker_is_judged_as_it_was_written()
    {
        Assert.Equal("INT046", ProblemOf(options => options.Override<LicenceAttribute>(licence => licence.Optional = true)).Id);

        await using var app = Build(
            services => services.AddTransient<Trial>(),
            options => options.Override<LicenceAttribute>(licence => licence.Optional = false)
                .Override<LicenceAttribute>(licence => licence.Text = "set"));
        app.Get<Trial>().Use();
        Assert.Equal(["set"], app.Notes);
    }

    [Fact]
    public void Value_that_the_marker_refuses_is_a_problem_that_names_the_call()
    {
        var problem = ProblemOf(options => options.Override<RetryAttribute>(retry => retry.Retries = -1));

        Assert.StartsWith("[Retry] (Retries = -1 from Override<RetryAttribute>()) on the class cannot run here", problem.Cause);
    }

    [Fact]
    public void Change_that_throws_is_a_problem()
    {
        var problem = ProblemOf(options => options.Override<RetryAttribute>(_ => throw new FormatException("No number.")));

        Assert.Equal(("INT012", "FormatException while applying Override<RetryAttribute>(): No number."), (problem.Id, problem.Cause));
    }

    [Theory]
    [InlineData($"{Here}.Rate", "Fetch")]
    [InlineData($"{Here}.Rates", "Fetsh")]
    [InlineData("Rates", "Fetch")]
    public async Task Filter_that_matches_nothing_is_a_warning_with_the_nearest_name(string classes, string method)
    {
        await using var app = Start(options => options.Disable<RetryAttribute>(classes, method));

        var warning = Assert.Single(Warnings(app));
        Assert.Contains($"INT047  Disable<RetryAttribute>(\"{classes}\", \"{method}\")", warning);
        Assert.Contains($"Did you mean {Here}.Rates.Fetch?", warning);
    }

    [Fact]
    public async Task Filter_is_a_warning_if_its_class_lacks_the_marker_and_no_filter_is_never_one()
    {
        await using var app = Start(options => options.Disable<RetryAttribute>("**.Shelf").Disable<TraceAttribute>());

        Assert.Contains("INT047  Disable<RetryAttribute>(\"**.Shelf\")", Assert.Single(Warnings(app)));
    }

    [Fact]
    public async Task Class_that_only_a_factory_knows_is_changed_with_no_warning()
    {
        await using var app = Build(
            services => services.AddTransient<ITill>(_ => new Till()),
            options => options.Override<TagAttribute>("**.Till", "Open", tag => tag.Text = "set"));

        app.Get<ITill>().Open();

        Assert.Equal(["set"], app.Notes);
        Assert.DoesNotContain(Warnings(app), warning => warning.Contains("INT047", StringComparison.Ordinal));
    }

    [Fact]
    public async Task ConfigureInterception_adds_rules_and_settings_after_the_apps_own_and_in_order()
    {
        await using var app = Build(
            services => services
                .ConfigureInterception(options => options.Override<TagAttribute>(tag => tag.Text += " first"))
                .AddTransient<Plain>()
                .ConfigureInterception(options => options.ForClassesAssignableTo<Plain>().Append(new TagAttribute()))
                .ConfigureInterception(options => options.Override<TagAttribute>(tag => tag.Text += " second")),
            options => options.Override<TagAttribute>(tag => tag.Text = "app"));

        app.Get<Plain>().One();

        Assert.Equal(["app first second"], app.Notes);
    }

    public sealed class OnAutofac() : OverrideTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : OverrideTests(ContainerKind.Microsoft);

    [Interceptable]
    public sealed class Plain
    {
        public void One()
        {
        }

        public void Two()
        {
        }
    }

    [Retry(Retries = 0, DelayMilliseconds = 0)]
    public sealed class OptedOut
    {
        private int _attempts;

        public void FailOnce() => _ = _attempts++ == 0 ? throw new IOException() : 0;
    }

    [Licence(Optional = true)]
    public sealed class Trial
    {
        public void Use()
        {
        }
    }

    [Tag]
    public interface IDoor
    {
        string Knock(string name);
    }

    public sealed class Door : IDoor
    {
        public string Knock([Pipe<Shout>] string name) => name;
    }

    public sealed class Shout : IPipe<string>
    {
        public ValueTask<string> TransformAsync(string value, PipeContext context) => new(value.ToUpperInvariant());
    }
}
