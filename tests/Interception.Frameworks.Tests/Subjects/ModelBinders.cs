using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace Interception.Frameworks.Tests;

public sealed class ModelBinders : Usage
{
    internal override async Task<bool> CallAsync(WebApp app) => await app.GetAsync($"/ModelBinders/{Subject.Name}") == HttpStatusCode.OK;

    protected override void Add(IServiceCollection services) => Connect(services.AddControllers());

    protected override void Map(WebApplication app) => app.MapControllers();

    public sealed class GuardOnMethod(Visit visit) : IModelBinder
    {
        [UseGuard<DoorGuard>]
        public Task BindModelAsync(ModelBindingContext bindingContext) => Task.FromResult(visit.Note("body"));
    }

    [WovenInEitherMode]
    public sealed class Marked(Visit visit) : IModelBinder
    {
        [Traced]
        public Task BindModelAsync(ModelBindingContext bindingContext) => Task.FromResult(visit.Note("body"));
    }
}

public sealed class ModelBindersController : ControllerBase
{
    [HttpGet("ModelBinders/GuardOnMethod")]
    public string GuardOnMethod([ModelBinder<ModelBinders.GuardOnMethod>] string? text) => $"bound {text}";

    [HttpGet("ModelBinders/Marked")]
    public string Marked([ModelBinder<ModelBinders.Marked>] string? text) => $"bound {text}";
}
