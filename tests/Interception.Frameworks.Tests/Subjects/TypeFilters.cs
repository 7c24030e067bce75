using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;

namespace Interception.Frameworks.Tests;

public sealed class TypeFilters : Usage
{
    internal override async Task<bool> CallAsync(WebApp app) => await app.GetAsync($"/TypeFilters/{Subject.Name}") == HttpStatusCode.OK;

    protected override void Add(IServiceCollection services) => Connect(services.AddControllers());

    protected override void Map(WebApplication app) => app.MapControllers();

    public sealed class GuardOnMethod(Visit visit) : IAsyncActionFilter
    {
        [UseGuard<DoorGuard>]
        public Task OnActionExecutionAsync(ActionExecutingContext context, ActionExecutionDelegate next)
        {
            visit.Note("body");
            return next();
        }
    }

    [UseGuard<DoorGuard>]
    public sealed class GuardOnClass(Visit visit) : IAsyncActionFilter
    {
        public Task OnActionExecutionAsync(ActionExecutingContext context, ActionExecutionDelegate next)
        {
            visit.Note("body");
            return next();
        }
    }

    [WovenInEitherMode]
    public sealed class Marked(Visit visit) : IAsyncActionFilter
    {
        [Traced]
        public Task OnActionExecutionAsync(ActionExecutingContext context, ActionExecutionDelegate next)
        {
            visit.Note("body");
            return next();
        }
    }
}

public sealed class TypeFiltersController : ControllerBase
{
    [HttpGet("TypeFilters/GuardOnMethod"), TypeFilter<TypeFilters.GuardOnMethod>]
    public string GuardOnMethod() => "action";

    [HttpGet("TypeFilters/GuardOnClass"), TypeFilter<TypeFilters.GuardOnClass>]
    public string GuardOnClass() => "action";

    [HttpGet("TypeFilters/Marked"), TypeFilter<TypeFilters.Marked>]
    public string Marked() => "action";
}
