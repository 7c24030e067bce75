using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Interception.Frameworks.Tests;

/// <summary>A guard on the class would keep every app of this assembly from starting.</summary>
public sealed class PageModels : Usage
{
    internal override async Task<bool> CallAsync(WebApp app) => await app.GetAsync($"/{Subject.Name}") == HttpStatusCode.OK;

    protected override void Add(IServiceCollection services) => Connect(services.AddRazorPages());

    protected override void Map(WebApplication app) => app.MapRazorPages();

    public sealed class GuardOnMethod(Visit visit) : PageModel
    {
        [UseGuard<DoorGuard>]
        public void OnGet() => visit.Note("body");
    }

    [WovenInEitherMode]
    public sealed class Marked(Visit visit) : PageModel
    {
        [Traced]
        public void OnGet() => visit.Note("body");
    }
}
