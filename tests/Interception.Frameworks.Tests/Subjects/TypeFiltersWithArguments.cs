using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;

namespace Interception.Frameworks.Tests;

public sealed class TypeFiltersWithArguments : Usage
{
    internal override async Task<bool> CallAsync(WebApp app) => await app.GetAsync($"/TypeFiltersWithArguments/{Subject.Name}") == HttpStatusCode.OK;

    protected override void Add(IServiceCollection services) => Connect(services.AddControllers());

    protected override void Map(WebApplication app) => app.MapControllers();

    public sealed class GuardOnMethod(string note, Visit visit) : IAsyncActionFilter
    {
        [UseGuard<DoorGuard>]
        public Task OnActionExecutionAsync(ActionExecutingContext context, ActionExecutionDelegate next)
        {
            visit.Note(note);
            return next();
        }
    }

    [UseGuard<DoorGuard>]
    public sealed class GuardOnClass(string note, Visit visit) : IAsyncActionFilter
    {
        public Task OnActionExecutionAsync(ActionExecutingContext context, ActionExecutionDelegate next)
        {
            visit.Note(note);
            return next();
        }
    }

    [WovenInEitherMode]
    public sealed class Marked(string note, Visit visit) : IAsyncActionFilter
    {
        [Traced]
        public Task OnActionExecutionAsync(ActionExecutingContext context, ActionExecutionDelegate next)
        {
            visit.Note(note);
            return next();
        }
    }
}

public sealed class TypeFiltersWithArgumentsController : ControllerBase
{
    [HttpGet("TypeFiltersWithArguments/GuardOnMethod"), TypeFilter<TypeFiltersWithArguments.GuardOnMethod>(Arguments = ["body"])]
    public string GuardOnMethod() => "action";

    [HttpGet("TypeFiltersWithArguments/GuardOnClass"), TypeFilter<TypeFiltersWithArguments.GuardOnClass>(Arguments = ["body"])]
    public string GuardOnClass() => "action";

    [HttpGet("TypeFiltersWithArguments/Marked"), TypeFilter<TypeFiltersWithArguments.Marked>(Arguments = ["body"])]
    public string Marked() => "action";
}
