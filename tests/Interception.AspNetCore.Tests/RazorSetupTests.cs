using System.Reflection;
using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.Mvc.RazorPages.Infrastructure;
using Microsoft.AspNetCore.Razor.Hosting;
using Microsoft.AspNetCore.Razor.TagHelpers;

namespace Interception.AspNetCore.Tests;

/// <summary>The markers come from rules, since a written one would be reported in every app that searches this assembly.</summary>
public class RazorSetupTests
{
    [Interceptable]
    public sealed class ReportPage : PageModel
    {
        public string? Text { get; private set; }

        public void OnGet() => Text = "gold";
    }

    [Fact]
    public async Task A_page_models_problem_names_the_set_up()
    {
        var app = new TestApp { Name = typeof(ReportPage).Assembly.GetName().Name!, Rules = GuardTheHandler };

        var fix = Assert.Single(await app.ProblemsAsync(), problem => problem.Member.EndsWith("ReportPage", StringComparison.Ordinal)).Fix;

        Assert.Contains("services.AddSingleton<IPageModelActivatorProvider, ServiceBasedPageModelActivatorProvider>()", fix);
        Assert.Contains("register every page model", fix);
    }

    [Fact]
    public async Task With_the_named_set_ups_markers_run_on_a_page_a_tag_helper_and_a_view_component()
    {
        await using var app = await StartAsync();

        Assert.StartsWith("gold", (await app.GetAsync("/Report", "good")).Text);
        Assert.Equal(["guard", "Process", "Invoke"], app.Notes);
        Assert.Equal(403, (await app.GetAsync("/Report")).Status);
    }

    [Fact]
    public async Task A_cached_page_is_not_stored_once_a_guard_is_asked()
    {
        await using var app = await StartAsync(isCached: true);

        Assert.Equal(200, (await app.GetAsync("/Report", "good")).Status);
        Assert.Equal(403, (await app.GetAsync("/Report")).Status);
    }

    private static void GuardTheHandler(InterceptionOptions options) =>
        options.ForMethods(m => m.Class.Type == typeof(ReportPage) && m.Info.Name == "OnGet").Append(new UseGuardAttribute<KeyGuard>());

    private static Task<TestApp> StartAsync(bool isCached = false) => new TestApp
    {
        Rules = options =>
        {
            GuardTheHandler(options);
            options.ForMethods(m => m.Class.Type == typeof(StampTagHelper) && m.Info.Name == "Process").Append(new NotedAttribute());
            options.ForClassesAssignableTo<TotalViewComponent>().Append(new NotedAttribute());
        },
        Add = services =>
        {
            services.AddOutputCache().AddRazorPages()
                .ConfigureApplicationPartManager(manager => manager.ApplicationParts.Add(new ReportPart()))
                .AddTagHelpersAsServices()
                .AddViewComponentsAsServices();
            services.AddSingleton<IPageModelActivatorProvider, ServiceBasedPageModelActivatorProvider>().AddTransient<ReportPage>();
        },
        Map = web =>
        {
            _ = isCached ? web.UseOutputCache() : web;
            web.MapRazorPages().CacheOutput();
        },
    }.StartAsync();

    private sealed class ReportPart : ApplicationPart, IRazorCompiledItemProvider, IApplicationPartTypeProvider
    {
        public override string Name => "Report";

        public IEnumerable<RazorCompiledItem> CompiledItems =>
            new RazorCompiledItemLoader().LoadItems(typeof(ReportPage).Assembly).Where(item => item.Identifier == "/Pages/Report.cshtml");

        public IEnumerable<TypeInfo> Types => [typeof(StampTagHelper).GetTypeInfo(), typeof(TotalViewComponent).GetTypeInfo()];
    }
}

/// <summary>Razor finds only tag helpers and view components that are not nested.</summary>
[Interceptable]
public sealed class StampTagHelper : TagHelper
{
    public override void Process(TagHelperContext context, TagHelperOutput output) => output.SuppressOutput();
}

[Interceptable]
public sealed class TotalViewComponent
{
    public string Invoke() => "total";
}
