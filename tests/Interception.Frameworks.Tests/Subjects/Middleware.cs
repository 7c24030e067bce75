namespace Interception.Frameworks.Tests;

public sealed class Middleware : Usage
{
    protected override void Map(WebApplication app) => app.UseMiddleware(Subject).Run(_ => Task.CompletedTask);

    public sealed class GuardOnMethod(RequestDelegate next, Visit visit)
    {
        [UseGuard<DoorGuard>]
        public Task InvokeAsync(HttpContext context)
        {
            visit.Note("body");
            return next(context);
        }
    }

    [UseGuard<DoorGuard>]
    public sealed class GuardOnClass(RequestDelegate next, Visit visit)
    {
        public Task InvokeAsync(HttpContext context)
        {
            visit.Note("body");
            return next(context);
        }
    }

    [WovenInEitherMode]
    public sealed class Marked(RequestDelegate next, Visit visit)
    {
        [Traced]
        public Task InvokeAsync(HttpContext context)
        {
            visit.Note("body");
            return next(context);
        }
    }
}
