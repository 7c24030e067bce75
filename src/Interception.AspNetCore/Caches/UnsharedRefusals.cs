using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.OutputCaching;
using Microsoft.AspNetCore.Routing;

namespace Interception.AspNetCore;

/// <summary>
/// Keeps one caller's refusal from reaching others through the output cache. That cache has requests wait for one that
/// is under way, and throws its exception in them all. So a cached endpoint answers a refusal itself, as an action
/// does, and each request that has waited then asks the guard on its own.
/// </summary>
internal sealed class UnsharedRefusals : IOutputCachePolicy
{
    private readonly ConditionalWeakTable<RouteEndpoint, RouteEndpoint> _answering = [];

    public ValueTask CacheRequestAsync(OutputCacheContext context, CancellationToken cancellation)
    {
        // This is the last of the base policies. The endpoint's own come after it, and may still turn caching on.
        if (context.HttpContext.GetEndpoint() is RouteEndpoint { RequestDelegate: not null } endpoint
            && (context.EnableOutputCaching || HasPolicy(endpoint)))
        {
            context.HttpContext.SetEndpoint(_answering.GetValue(endpoint, Answering));
        }

        return default;
    }

    public ValueTask ServeFromCacheAsync(OutputCacheContext context, CancellationToken cancellation) => default;

    public ValueTask ServeResponseAsync(OutputCacheContext context, CancellationToken cancellation) => default;

    private static bool HasPolicy(Endpoint endpoint) =>
        endpoint.Metadata.GetMetadata<IOutputCachePolicy>() is not null
        || endpoint.Metadata.GetMetadata<OutputCacheAttribute>() is not null;

    private static RouteEndpoint Answering(RouteEndpoint endpoint) => new(
        http => AnswerAsync(http, endpoint.RequestDelegate!),
        endpoint.RoutePattern,
        endpoint.Order,
        endpoint.Metadata,
        endpoint.DisplayName);

    private static async Task AnswerAsync(HttpContext http, RequestDelegate endpoint)
    {
        var cache = http.Features.Get<IOutputCacheFeature>()?.Context;
        var mayBeAwaited = cache is { EnableOutputCaching: true, AllowCacheLookup: true, AllowLocking: true };
        try
        {
            await endpoint(http);
        }
        catch (Exception error) when (mayBeAwaited && ProblemAnswer.For(error) is { IsRefusal: true } answer)
        {
            await answer.WriteAsync(http);
        }
    }
}
