using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Interception.Frameworks.Tests;

public sealed class RazorComponents : Usage
{
    protected override void Add(IServiceCollection services) => services.AddRazorComponents();

    protected override void Map(WebApplication app) => app.MapGet("/", () => new RazorComponentResult(Subject));

    public sealed class GuardOnMethod(Visit visit) : ComponentBase
    {
        [UseGuard<DoorGuard>]
        public override Task SetParametersAsync(ParameterView parameters) => Task.FromResult(visit.Note("body"));
    }

    [WovenInEitherMode]
    public sealed class Marked(Visit visit) : ComponentBase
    {
        [Traced]
        public override Task SetParametersAsync(ParameterView parameters) => Task.FromResult(visit.Note("body"));
    }
}
