using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Interception.Frameworks.Tests;

/// <summary>Classes that have neither a guard nor <c>[Woven]</c>, and so are woven only in the woven mode.</summary>
public class UnregisteredClassTests
{
    public interface IReport
    {
        string Print();
    }

    [Traced]
    public sealed class Report : IReport
    {
        public string Print() => "report";
    }

    [Traced]
    public sealed class Framed(IReport inner) : IReport
    {
        public string Print() => $"[{inner.Print()}]";
    }

    [Traced]
    public sealed class Store<T>
    {
        public T? Load() => default;
    }

    [Traced]
    public sealed class ReportClient(HttpClient http) : IReport
    {
        public string Print() => $"{http.BaseAddress}";
    }

    public interface ITraced
    {
        [Traced]
        string Run();
    }

    public sealed class ByInterface : ITraced
    {
        public string Run() => "run";
    }

    public abstract class TracedBase<T>
    {
        [Traced]
        public T? Load() => default;
    }

    public sealed class ByBase : TracedBase<int>;

    public sealed class Trim : IPipe<string>
    {
        public ValueTask<string> TransformAsync(string value, PipeContext context) => new(value.Trim());
    }

    public sealed class ByParameter
    {
        public string Run([Pipe<Trim>] string text) => text;
    }

    [Interceptable]
    public sealed class Cleaner
    {
        public string Run() => "clean";
    }

    public sealed class PlainPage : PageModel
    {
        public string OnGet() => "plain";
    }

    [Fact]
    public async Task A_marked_class_that_nothing_registers_is_a_warning_unless_it_is_woven()
    {
        await using var app = await new WebApp().StartAsync();

        string[] expected = Mode.IsWoven ? [] : ["ByBase", "ByInterface", "ByParameter", "Framed", "Report", "ReportClient", "Store<T>"];
        Assert.Equal(expected, expected.Where(name => WarningsAbout(name, app) is [var only] && only.Contains("put [Woven] on it")));
        Assert.Equal(expected.Length, app.Warnings.Count(warning => warning.Contains("INT021") && warning.Contains(nameof(UnregisteredClassTests))));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_rule_that_matches_a_class_which_nothing_registers_is_a_warning_unless_the_class_is_woven(bool isForMethods)
    {
        await using var app = await new WebApp
        {
            Rules = isForMethods
                ? options => options.ForMethods(m => m.Class.Type == typeof(Cleaner)).Append(new TracedAttribute())
                : options => options.ForClassesAssignableTo<Cleaner>().Append(new TracedAttribute()),
        }.StartAsync();

        Assert.Equal(Mode.IsWoven ? 0 : 1, app.Warnings.Count(warning => warning.Contains("INT021") && warning.Contains("Tests.Cleaner")));
        Assert.Equal(Mode.IsWoven, app.Services.GetRequiredService<InterceptionPlan>().Services.Any(service => service.Type == typeof(Cleaner)));
    }

    [Theory]
    [InlineData("factory", "Report")]
    [InlineData("decorator", "Framed")]
    [InlineData("open generic", "Store<T>")]
    [InlineData("typed client", "ReportClient")]
    [InlineData("typed client behind an interface", "ReportClient")]
    public async Task A_class_that_the_container_makes_in_another_way_is_no_warning(string maker, string name)
    {
        await using var app = await new WebApp
        {
            Add = services => _ = maker switch
            {
                "factory" => services.AddTransient<IReport>(_ => new Report()),
                "open generic" => services.AddTransient(typeof(Store<>)),
                "typed client" => services.AddHttpClient<ReportClient>().Services,
                "typed client behind an interface" => services.AddHttpClient<IReport, ReportClient>().Services,
                _ => services.AddTransient<IReport, Report>(),
            },
            Register = maker == "decorator" ? container => container.RegisterDecorator<Framed, IReport>() : null,
        }.StartAsync();

        Assert.Empty(WarningsAbout(name, app));
    }

    [Fact]
    public async Task The_first_fix_for_a_page_model_that_a_guard_would_miss_is_to_weave_it()
    {
        var problem = Assert.Single(await GuardedByRule<PlainPage>().ProblemsAsync());

        Assert.Equal("INT202", problem.Id);
        Assert.StartsWith("Put [Woven] on it.", problem.Fix);
    }

    [Fact]
    public async Task A_woven_page_model_is_guarded_by_that_rule()
    {
        await using var app = await GuardedByRule<PageModels.Marked>().StartAsync();

        Assert.Equal(HttpStatusCode.Forbidden, await app.GetAsync("/Marked"));
        Assert.Equal(["guard"], app.Notes);
    }

    [Fact]
    public async Task A_guard_on_the_class_of_a_woven_page_model_stops_start_up()
    {
        var app = new WebApp { Rules = options => options.ForClassesAssignableTo<PageModels.Marked>().Append(new UseGuardAttribute<DoorGuard>()) };

        Assert.Contains("a request that matches no handler", Assert.Single(await app.ProblemsAsync()).Cause);
    }

    private static WebApp GuardedByRule<TPage>() => new()
    {
        Door = new(IsOpen: false),
        Rules = options => options.ForMethods(m => m.Class.Type == typeof(TPage) && m.Name == "OnGet").Append(new UseGuardAttribute<DoorGuard>()),
        Add = services => services.AddRazorPages().AddInterception(),
        Map = app => app.MapRazorPages(),
    };

    private static string[] WarningsAbout(string name, WebApp app) =>
        Array.FindAll(app.Warnings, warning => warning.Contains($"{nameof(UnregisteredClassTests)}.{name}{Environment.NewLine}"));
}
