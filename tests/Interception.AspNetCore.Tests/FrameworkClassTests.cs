using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Loader;
using Autofac.Extensions.DependencyInjection;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.Mvc.RazorPages.Infrastructure;
using Microsoft.AspNetCore.Razor.TagHelpers;
using Microsoft.AspNetCore.SignalR;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using static Interception.AspNetCore.Tests.OutsideContainerTests;

namespace Interception.AspNetCore.Tests;

/// <summary>Here the app is this assembly, with every marked class in it.</summary>
public class FrameworkClassTests
{
    private const Calls NoWebPackage = Calls.AutofacFactory | Calls.RegisterInterception;

    private static readonly string[] NeverMade =
    [
        "Conventional", "GuardedPage", "HandMadeCheck", "HandMadeFilter", "MarkedBinder", "MarkedComponent", "MarkedEndpointFilter", "MarkedTagHelper",
        "NamedViewComponent", "Pages_MarkedView", "ReadingHub", "WithServices",
    ];

    private static readonly string[] AskedFor = ["ChatHub", "Echo", "GenericPulse<T>", "MarkedHubFilter", "Pulse"];

    [Noted]
    public sealed class Conventional(RequestDelegate next)
    {
        public Task InvokeAsync(HttpContext context) => next(context);
    }

    public sealed class WithServices(RequestDelegate next)
    {
        [Noted]
        public Task Invoke(HttpContext context, Journal journal) => next(context);
    }

    [Noted]
    public sealed class MarkedBinder : IModelBinder
    {
        public Task BindModelAsync(ModelBindingContext bindingContext) => Task.CompletedTask;
    }

    [UseGuard<KeyGuard>]
    public sealed class GuardedPage : PageModel
    {
        public void OnGet()
        {
        }
    }

    [Noted]
    public sealed class MarkedEndpointFilter : IEndpointFilter
    {
        public ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next) => next(context);
    }

    [Noted]
    public sealed class MarkedTagHelper : TagHelper
    {
        public override void Process(TagHelperContext context, TagHelperOutput output) => output.SuppressOutput();
    }

    public sealed class MarkedComponent : ComponentBase
    {
        [Noted]
        protected override void OnInitialized() => StateHasChanged();
    }

    [Noted]
    public sealed class GenericPulse<T> : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) => Task.FromResult(HealthCheckResult.Healthy());
    }

    public sealed class BareHub : Hub
    {
        public string Say() => "bare";
    }

    public sealed class ReadingHub : Hub
    {
        public string Say([FromRequest<FromRequestTests.CurrentUser>] FromRequestTests.User user) => user.Name;
    }

    public sealed class HandMadeFilter : IEndpointFilter
    {
        [UseGuard<OpenGuard>]
        public ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next) => next(context);
    }

    public sealed class HandMadeCheck : IHealthCheck
    {
        [UseGuard<OpenGuard>]
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
            Task.FromResult(HealthCheckResult.Healthy());
    }

    public sealed class OpenGuard : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(true);
    }

    public class Anchor;

    [Theory]
    [InlineData(Calls.OwnFactory)]
    [InlineData(NoWebPackage)]
    public async Task Every_marked_class_that_the_framework_would_construct_is_reported(Calls calls)
    {
        var problems = await App(calls).ProblemsAsync();

        // These two have a guard, and so are woven.
        Assert.Equal(NeverMade.Concat(AskedFor).Except(["ChatHub", "Echo"]).Append("MarkedFilter").Order(), NamesIn(problems));
        Assert.All(problems, problem => Assert.Equal("INT202", problem.Id));
        Assert.Equal("Put [Woven] on it. Or have it implement IMiddleware, and register it.", Of(problems, "Conventional").Fix);
        Assert.Contains("AddTransient<Pulse>", Of(problems, "Pulse").Fix);
    }

    [Fact]
    public async Task UseInterception_supplies_those_that_the_framework_asks_for() =>
        Assert.Equal(NeverMade.Append("MarkedFilter").Order(), NamesIn(await App(Calls.Usual).ProblemsAsync()));

    [Fact]
    public async Task Registering_helps_only_where_the_framework_asks_the_container()
    {
        Type[] types =
        [
            typeof(ChatHub), typeof(GrpcTests.Echo), typeof(GenericPulse<>), typeof(MarkedHubFilter), typeof(Pulse), typeof(MarkedFilter),
            typeof(Conventional), typeof(MarkedEndpointFilter), typeof(MarkedTagHelper), typeof(MarkedComponent),
        ];

        var problems = await App(NoWebPackage, services => Array.ForEach(types, type => services.AddTransient(type))).ProblemsAsync();

        Assert.Equal(NeverMade, NamesIn(problems));
    }

    [Fact]
    public async Task Tag_helpers_and_view_components_may_come_from_the_container()
    {
        var app = App(Calls.Usual, services => services.AddTransient<MarkedTagHelper>().AddControllersWithViews().AddTagHelpersAsServices().AddViewComponentsAsServices());

        Assert.Equal(["MarkedTagHelper", "NamedViewComponent"], NeverMade.Except(NamesIn(await app.ProblemsAsync())));
    }

    [Fact]
    public async Task A_guard_on_a_page_models_class_is_reported_even_if_the_container_makes_the_model()
    {
        var app = App(Calls.Usual, services => services.AddTransient<GuardedPage>().AddSingleton<IPageModelActivatorProvider, ServiceBasedPageModelActivatorProvider>());

        Assert.Contains("a request that matches no handler", Of(await app.ProblemsAsync(), "GuardedPage").Cause);
    }

    [Theory]
    [InlineData(Calls.Usual, "INT001")]
    [InlineData(Calls.OwnFactory, "INT202")]
    [InlineData(NoWebPackage, "INT202")]
    public async Task A_rules_guard_that_would_miss_a_hub_is_reported(Calls calls, string id)
    {
        var app = App(calls, rules: options => options.ForClassesAssignableTo<BareHub>().Append(new UseGuardAttribute<KeyGuard>()));

        Assert.Equal(id, Of(await app.ProblemsAsync(), "BareHub").Id);
    }

    [Fact]
    public async Task So_is_a_rules_mandatory_marker_even_under_Warn()
    {
        var app = App(NoWebPackage, rules: options =>
        {
            options.OnProblem = ProblemAction.Warn;
            options.ForClassesAssignableTo<BareHub>().Append(new PermittedAttribute());
            options.ForClassesAssignableTo<BarePage>().Append(new PermittedAttribute());
        });

        var problems = await app.ProblemsAsync();

        Assert.Equal(("INT202", "INT202"), (Of(problems, "BareHub").Id, Of(problems, "BarePage").Id));
    }

    [Fact]
    public async Task An_appended_Authorize_that_a_hub_would_not_see_is_reported()
    {
        var app = App(Calls.Usual, rules: options => options.ForClassesAssignableTo<BareHub>().Append(new AuthorizeAttribute()));

        Assert.Contains("works on a controller, and not on this hub", Of(await app.ProblemsAsync(), "BareHub").Cause);
    }

    [Fact]
    public async Task A_guarded_class_that_the_app_constructs_with_new_is_reported()
    {
        var app = new TestApp
        {
            Name = typeof(Anchor).Assembly.GetName().Name!,
            Add = services => services.AddHealthChecks().AddCheck("hand-made", new HandMadeCheck()),
            Map = web => web.MapGet("/", () => "secret").AddEndpointFilter(new HandMadeFilter()),
        };

        var problems = await app.ProblemsAsync();

        Assert.Contains("constructs this endpoint filter with `new`", Of(problems, "HandMadeFilter").Cause);
        Assert.Contains("constructs this health check with `new`", Of(problems, "HandMadeCheck").Cause);
    }

    [Fact]
    public async Task A_rule_for_services_says_nothing_of_middleware()
    {
        var app = App(Calls.Usual, rules: options => options.ForClassesAssignableTo<Unmarked>().Append(new NotedAttribute()));

        Assert.DoesNotContain("Unmarked", NamesIn(await app.ProblemsAsync()));
    }

    [Fact]
    public async Task An_application_part_is_searched()
    {
        var app = new TestApp { Add = services => services.AddControllers().AddApplicationPart(typeof(Anchor).Assembly) };

        Assert.Contains("Conventional", NamesIn(await app.ProblemsAsync()));
    }

    [Fact]
    public async Task A_plug_in_is_searched_with_what_it_references()
    {
        var plugin = new PersistedAssemblyBuilder(new AssemblyName("Plugin"), typeof(object).Assembly);
        plugin.DefineDynamicModule("Plugin").DefineType("Service", TypeAttributes.Public, typeof(Anchor)).CreateType();
        using var image = new MemoryStream();
        plugin.Save(image);
        image.Position = 0;
        var service = new AssemblyLoadContext("plugin").LoadFromStream(image).GetType("Service")!;

        Assert.Contains("Conventional", NamesIn(await new TestApp { Add = services => services.AddTransient(service) }.ProblemsAsync()));
    }

    [Fact]
    public async Task An_app_whose_name_is_no_assemblys_starts()
    {
        await using var app = await new TestApp { Name = "My shop, v2", HasMvc = false, Map = web => web.MapGet("/", () => "up") }.StartAsync();

        Assert.Equal("up", (await app.GetAsync("/")).Text);
    }

    [Fact]
    public void A_workers_health_check_is_reported_too()
    {
        var builder = Host.CreateEmptyApplicationBuilder(new() { ApplicationName = typeof(Anchor).Assembly.GetName().Name });
        builder.ConfigureContainer(new AutofacServiceProviderFactory(), container => container.RegisterInterception());
        builder.Services.AddHealthChecks().AddCheck<Pulse>("pulse");

        Assert.Contains("Pulse", NamesIn(Assert.Throws<InterceptionException>(builder.Build).Problems));
    }

    private static TestApp App(Calls calls, Action<IServiceCollection>? add = null, Action<InterceptionOptions>? rules = null) =>
        new() { Name = typeof(Anchor).Assembly.GetName().Name!, Calls = calls, Add = add, Rules = rules };

    private static IEnumerable<string> NamesIn(IEnumerable<InterceptionProblem> problems) => problems.Select(problem => problem.Member.Split('.')[^1]).Order();

    private static InterceptionProblem Of(IEnumerable<InterceptionProblem> problems, string name) => Assert.Single(problems, problem => problem.Member.Split('.').Contains(name));

    public sealed class BarePage : PageModel
    {
        public string OnGet() => "page";
    }

    private sealed class PermittedAttribute : MarkerAttribute
    {
        protected override void Configure(MarkerContext context)
        {
            context.IsMandatory = true;
            context.Use(new NotedAttribute());
        }
    }
}

/// <summary>MVC finds only view components that are not nested, and this one by its name.</summary>
[Noted]
public sealed class NamedViewComponent
{
    public string Invoke() => "view";
}
