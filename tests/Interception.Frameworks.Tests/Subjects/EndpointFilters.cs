namespace Interception.Frameworks.Tests;

public sealed class EndpointFilters : Usage
{
    protected override void Map(WebApplication app) => ForSubject(MapFiltered<Marked>, app);

    private static void MapFiltered<T>(WebApplication app)
        where T : IEndpointFilter => app.MapGet("/", () => "handler").AddEndpointFilter<T>();

    public sealed class GuardOnMethod(Visit visit) : IEndpointFilter
    {
        [UseGuard<DoorGuard>]
        public ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
        {
            visit.Note("body");
            return next(context);
        }
    }

    [UseGuard<DoorGuard>]
    public sealed class GuardOnClass(Visit visit) : IEndpointFilter
    {
        public ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
        {
            visit.Note("body");
            return next(context);
        }
    }

    [WovenInEitherMode]
    public sealed class Marked(Visit visit) : IEndpointFilter
    {
        [Traced]
        public ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
        {
            visit.Note("body");
            return next(context);
        }
    }
}
