using System.Globalization;
using Interception.Caching;
using Interception.Resilience;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;

namespace Interception.Aspects.Tests.Settings;

public abstract class BindTests(ContainerKind kind) : WithSettings(kind)
{
    [Theory]
    [InlineData("""{ "Markers": { "Retry": { "Retries": 4 } } }""", 5)]
    [InlineData("""{ "markers": { "RETRY": { "retries": "4" } } }""", 5)]
    [InlineData("""{ "Markers": { "RetryAttribute": { "Retries": " 4 " } } }""", 5)]
    [InlineData("""{ "Markers": { "Retry": { "Enabled": false } } }""", 1)]
    [InlineData("""{ "Markers": { "Retry": { "enabled": "FALSE" } } }""", 1)]
    [InlineData("""{ "Markers": { "Retry": { "Enabled": "true", "Retries": null }, "Log": {} }, "For": {} }""", 2)]
    [InlineData("{}", 2)]
    public async Task Settings_are_read_in_any_letter_case_and_as_text(string section, int attempts)
    {
        await using var app = Start(options => options.Bind(Json(section)));

        Assert.Equal(attempts, app.Get<Rates>().AttemptsOf(rates => rates.Fetch()));
        Assert.Equal(1, app.Get<Rates>().AttemptsOf(rates => rates.Book()));
        Assert.Empty(Warnings(app));
    }

    [Theory]
    [InlineData($"For__{Here}.Rates.Fetch__Retry__Retries")]
    [InlineData("FOR__INTERCEPTION_ASPECTS_TESTS_SETTINGS_RATES_FETCH__RETRY__RETRIES")]
    [InlineData("for__interception__aspects__tests__settings__rates__fetch__retry__retries")]
    public async Task Environment_variable_wins_over_the_file_however_it_spells_the_name(string name)
    {
        var prefix = $"T{Guid.NewGuid():N}_";
        Environment.SetEnvironmentVariable($"{prefix}INTERCEPTION__{name}", "4");
        var configuration = AppSettings($$"""{ "For": { "{{Here}}.Rates.Fetch": { "Retry": { "Retries": 2 } } } }""")
            .AddEnvironmentVariables(prefix)
            .Build();
        Environment.SetEnvironmentVariable($"{prefix}INTERCEPTION__{name}", null);

        await using var app = Start(options => options.Bind(configuration.GetSection("Interception")));

        Assert.Equal(5, app.Get<Rates>().AttemptsOf(rates => rates.Fetch()));
        Assert.Empty(Warnings(app));
    }

    [Fact]
    public async Task Method_wins_over_its_class_and_that_over_all_uses()
    {
        await using var app = Start(options => options.Bind(Json($$"""
            {
              "For": {
                "{{Here}}.Till.Count": { "Tag": { "Text": "method" } },
                "{{Here}}.Till": { "Tag": { "Text": "class" } }
              },
              "Markers": { "Tag": { "Text": "all" } }
            }
            """)));

        Assert.Equal("class method method class all", Tags(app));
    }

    [Fact]
    public async Task Method_can_turn_on_what_is_turned_off_for_all_uses()
    {
        await using var app = Start(options => options.Bind(Json($$"""
            { "Markers": { "Tag": { "Enabled": false } }, "For": { "{{Here}}.Till.Close": { "Tag": { "Enabled": true } } } }
            """)));

        Assert.Equal("own", Tags(app));
    }

    [Fact]
    public async Task Later_call_wins_between_code_and_configuration()
    {
        await using var app = Start(options => options
            .Override<TagAttribute>("**.Till", tag => tag.Text = "earlier")
            .Bind(Key("Markers:Tag:Text", "bound"))
            .Override<TagAttribute>("**.Shelf", tag => tag.Text = "later"));

        Assert.Equal("bound bound bound bound later", Tags(app));
    }

    [Fact]
    public async Task Section_is_read_once_when_the_container_is_built()
    {
        var section = Key("Markers:Tag:Text", "early");
        await using var app = Build(services => services.AddTransient<ITill>(_ => new Till()), options =>
        {
            options.Bind(section);
            section["Markers:Tag:Text"] = "built";
        });
        section["Markers:Tag:Text"] = "late";

        app.Get<ITill>().Open();

        Assert.Equal(["built"], app.Notes);
    }

    [Fact]
    public async Task Ready_made_markers_take_their_numbers_levels_and_switches()
    {
        await using var app = Start(options => options.Bind(Json($$"""
            {
              "Markers": {
                "Timeout": { "Milliseconds": 1, "Enabled": true },
                "Log": { "Level": "warning", "Enabled": true },
                "Retry": { "DelayMilliseconds": 1 },
                "Cache": { "Seconds": 7, "WaitSeconds": 8 },
                "Trace": { "Enabled": false },
                "Resilience": { "Enabled": false }
              },
              "For": { "{{Here}}.Catalog.FindAsync": { "Cache": { "Enabled": false } } }
            }
            """)));
        var catalog = app.Get<Catalog>();

        catalog.Browse();

        Assert.Contains(app.Logs, entry => entry.Level == LogLevel.Warning && entry.Message.Contains("Browse", StringComparison.Ordinal));
        Assert.Equal((1, 2), (await catalog.FindAsync(), await catalog.FindAsync()));
        Assert.Contains("within 1 ms", (await Assert.ThrowsAsync<TimeoutException>(() => catalog.WaitAsync(default))).Message);
        var cache = app.Get<Reflector>().For(typeof(Catalog), typeof(Catalog).GetMethod("FindAsync")).Get<CacheAttribute>();
        Assert.Equal((7, 8), (cache.Seconds, cache.WaitSeconds));
        Assert.Equal(1, app.Get<Reflector>().For(typeof(Rates)).Get<RetryAttribute>().DelayMilliseconds);
    }

    [Fact]
    public async Task Plan_shows_each_key_in_any_culture_and_masks_a_sensitive_value()
    {
        CultureInfo.CurrentCulture = new("") { NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." } };
        await using var app = Start(options => options.Bind(Json(
            """{ "Markers": { "Tag": { "Loud": true, "Pause": "00:00:05", "Secret": "sesame", "Share": 0.5 } } }""")));

        Assert.Contains(
            "[Tag] (Loud = true from Interception:Markers:Tag:Loud; Pause = 00:00:05 from Interception:Markers:Tag:Pause; "
            + "Secret = *** from Interception:Markers:Tag:Secret; Share = 0.5 from Interception:Markers:Tag:Share) on the class",
            app.Get<InterceptionPlan>().ToString());
    }

    [Theory]
    [InlineData("Markers:Retyr:Retries", "4", "The application has no marker named Retyr.", "Did you mean Retry?")]
    [InlineData("For:Shop.Rates:Cach:Enabled", "false", "The application has no marker named Cach.", "Did you mean Cache?")]
    [InlineData("Markers:Retry:Retrys", "4", "[Retry] has no setting Retrys.", "Did you mean Retries?")]
    [InlineData("Markers:Timeout:Enable", "false", "[Timeout] has no setting Enable.", "Did you mean Enabled?")]
    [InlineData("Markers:Retry:Order", "4", "Order of [Retry] is not open", "can set Retries, DelayMilliseconds, Enabled.")]
    [InlineData("Markers:Log:Arguments", "true", "Arguments of [Log] is not open", "can set Level, Enabled.")]
    [InlineData("Markers:Cache:SameForAllCallers", "true", "SameForAllCallers of [Cache] is not open", "with Override")]
    [InlineData("Markers:Cache:Tags:0", "all", "[Cache] has no setting Tags:0.", "can set Seconds, WaitSeconds, Enabled.")]
    [InlineData("Markers:Evict:Enabled", "false", "[Evict] has no setting that is open", "Remove the key.")]
    [InlineData("Markers:Transactional:Enabled", "false", "[Transactional] has no setting that is open", "Remove the key.")]
    [InlineData("Markers:Validate:Enabled", "false", "[Validate] has no setting that is open", "Remove the key.")]
    [InlineData("Markers:UseGuard:Enabled", "false", "[UseGuard] has no setting that is open", "Remove the key.")]
    [InlineData("Markers:Bundle:Enabled", "false", "[Bundle] is a composite", "Name the marker that it brings")]
    [InlineData("Markers:Retry:Retries", "many", "\"many\" is not a value", "Set it to a whole number.")]
    [InlineData("Markers:Retry:Retries", "1.5", "\"1.5\" is not a value", "Set it to a whole number.")]
    [InlineData("Markers:Retry:Retries", "99999999999", "\"99999999999\" is not a value", "Set it to a whole number.")]
    [InlineData("Markers:Retry:Retries", "", "The key has no value.", "Set it to a whole number.")]
    [InlineData("Markers:Retry:Enabled", "no", "\"no\" is not a value", "Set it to true or false.")]
    [InlineData("Markers:Log:Level", "Warn", "\"Warn\" is not a value", "Did you mean Warning? Set it to one of Trace, Debug,")]
    [InlineData("Markers:Log:Level", "9", "\"9\" is not a value", "Set it to one of")]
    [InlineData("Markers:Log:Level", "Debug, Information", "is not a value", "Set it to one of")]
    [InlineData("Markers:Tag:Share", "1,5", "\"1,5\" is not a value", "Set it to a number such as 1.5.")]
    [InlineData("Markers:Tag:Pause", "30", "\"30\" is not a value", "Set it to a time such as 00:00:30.")]
    [InlineData("Markers:Tag:Kind", "System.Int32", "Kind of [Tag] has [Configurable], but", "Give it a setter, and a type")]
    [InlineData("Markers:Cache", "false", "does not name a marker and one of", "as in Interception:Markers:Cache:Enabled.")]
    [InlineData("For:Shop.Rates:Retries", "4", "does not name a class or a method", "Interception:For:Shop.Catalog:Cache:Enabled.")]
    public void Mistake_is_a_problem_that_names_the_key_and_the_way_out(string key, string value, string cause, string fix)
    {
        var problem = ProblemOf(options => options.Bind(Key(key, value)));

        Assert.Equal(("INT045", $"Interception:{key}"), (problem.Id, problem.Member));
        Assert.Contains(cause, problem.Cause);
        Assert.Contains(fix, problem.Fix);
    }

    [Fact]
    public void Marker_that_is_written_one_level_too_high_is_pointed_to_its_place()
    {
        var problems = Problems(Subjects, options => options.Bind(Key("Retry:Retries", "4")));

        Assert.StartsWith("Did you mean Markers:Retry?", Assert.Single(problems).Fix);
    }

    [Fact]
    public async Task Method_that_is_named_without_Async_is_suggested_before_its_class()
    {
        await using var app = Start(options => options.Bind(Key($"For:{Here}.Catalog.Find:Cache:Enabled", "false")));

        Assert.Contains($"Did you mean {Here}.Catalog.FindAsync?", Assert.Single(Warnings(app)));
    }

    [Fact]
    public void All_mistakes_are_reported_together()
    {
        var section = Json("""{ "Marker": { "Retry": { "Retries": 4 } }, "Markers": { "Log": { "Levl": 1 }, "Retry": { "Retries": "x" } } }""");

        var problems = Problems(Subjects, options => options.Bind(section));

        Assert.Equal(
            ["Interception:Marker", "Interception:Markers:Log:Levl", "Interception:Markers:Retry:Retries"],
            problems.Select(problem => problem.Member));
        Assert.StartsWith("Did you mean Markers?", problems[0].Fix);
    }

    [Fact]
    public void Value_that_the_marker_refuses_names_the_key() => Assert.StartsWith(
        "[Timeout] (Milliseconds = 0 from Interception:Markers:Timeout:Milliseconds) on the method cannot run here",
        ProblemOf(options => options.Bind(Key("Markers:Timeout:Milliseconds", "0"))).Cause);

    [Theory]
    [InlineData("Markers:Licence:Enabled", "false")]
    [InlineData($"For:{Here}.Safe.Open:Licence:Optional", "true")]
    public void Mandatory_marker_cannot_be_changed_although_its_author_has_opened_it(string key, string value)
    {
        var problem = ProblemOf(options => options.Bind(Key(key, value)));

        Assert.Equal(("INT046", $"Interception:{key}"), (problem.Id, problem.Member));
    }

    [Fact]
    public async Task Mistake_changes_nothing_when_problems_are_only_logged()
    {
        await using var app = Start(options => options.Bind(Key("Markers:Retry:Retries", "x")).OnProblem = ProblemAction.Warn);

        Assert.Equal(2, app.Get<Rates>().AttemptsOf(rates => rates.Fetch()));
        Assert.Contains("INT045", Assert.Single(Warnings(app)));
    }

    [Theory]
    [InlineData($"{Here}.Ratez", $"{Here}.Rates")]
    [InlineData($"{Here}.Rates.FetchAsync", $"{Here}.Rates.Fetch")]
    [InlineData($"{Here}.Rate*", $"{Here}.Rates")]
    [InlineData("Rates.Fetch", $"{Here}.Rates.Fetch")]
    public async Task Name_that_matches_nothing_is_a_warning_with_the_nearest_one(string name, string nearest)
    {
        await using var app = Start(options => options.Bind(Key($"For:{name}:Retry:Retries", "4")));

        var warning = Assert.Single(Warnings(app));
        Assert.Contains($"INT047  Interception:For:{name}:Retry:Retries", warning);
        Assert.Contains($"Did you mean {nearest}?", warning);
        Assert.Equal(2, app.Get<Rates>().AttemptsOf(rates => rates.Fetch()));
    }

    [Fact]
    public async Task Generic_or_nested_class_goes_by_its_plain_name()
    {
        await using var app = Build(
            services => services.AddTransient(typeof(Store<>)),
            options => options.Bind(Key($"For:{Here}.BindTests.Store.Save:Tag:Text", "set")));

        app.Get<Store<int>>().Save();

        Assert.Equal(["set"], app.Notes);
        Assert.Empty(Warnings(app));
    }

    public sealed class OnAutofac() : BindTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : BindTests(ContainerKind.Microsoft);

    [Tag]
    public sealed class Store<T>
    {
        public void Save()
        {
        }
    }
}
