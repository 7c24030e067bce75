using Microsoft.AspNetCore.Routing;

namespace Interception.Frameworks.Tests;

public sealed class RouteConstraints : Usage
{
    internal override async Task<bool> CallAsync(WebApp app) => await app.GetAsync("/any") == HttpStatusCode.OK;

    protected override void Add(IServiceCollection services) => services.AddRouting(options => options.ConstraintMap["subject"] = Subject);

    protected override void Map(WebApplication app) => app.MapGet("/{name:subject}", () => "handler");

    public sealed class GuardOnMethod(Visit visit) : IRouteConstraint
    {
        [UseGuard<DoorGuard>]
        public bool Match(HttpContext? httpContext, IRouter? route, string routeKey, RouteValueDictionary values, RouteDirection routeDirection) =>
            visit.Note("body") is not null;
    }

    [WovenInEitherMode]
    public sealed class Marked(Visit visit) : IRouteConstraint
    {
        [Traced]
        public bool Match(HttpContext? httpContext, IRouter? route, string routeKey, RouteValueDictionary values, RouteDirection routeDirection) =>
            visit.Note("body") is not null;
    }
}
