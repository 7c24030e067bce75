using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http.Features;

namespace Interception.AspNetCore;

/// <summary>Gives each request its <see cref="GuardedResponse"/>, outside all of the app's middleware.</summary>
internal sealed class GuardedResponses : IStartupFilter
{
    private readonly LateGuards _lateGuards = new();

    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app => next(app.Use(WatchAsync));

    private async Task WatchAsync(HttpContext http, RequestDelegate next)
    {
        var server = http.Features.GetRequiredFeature<IHttpResponseFeature>();
        var response = new GuardedResponse(http.Features, server, _lateGuards);
        response.Begin();
        try
        {
            await next(http);
        }
        finally
        {
            response.End();
        }
    }
}
