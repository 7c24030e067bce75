using Microsoft.AspNetCore.Authorization;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.Authorization;

/// <summary>
/// Finds at start-up what would make a <see cref="RequireAuthorizationAttribute"/> fail at its first call.
/// </summary>
internal static class AuthorizationChecks
{
    private static readonly Type[] PartsOfTheCheck =
    [
        typeof(IAuthorizationHandler),
        typeof(IAuthorizationPolicyProvider),
        typeof(IAuthorizationService),
        typeof(ICallerSource),
    ];

    public static void Run(RequireAuthorizationAttribute marker, MarkerContext context)
    {
        // A glob such as *Handler easily takes an authorization handler along.
        if (Array.Find(PartsOfTheCheck, context.TargetType.IsAssignableTo) is { } part)
        {
            context.Refuse(
                $"the class is an {part.Name}, so authorizing a call of it would call it again, without end",
                "Take the marker off the class, or exclude the class from the rule or the Apply that brings it.");
        }

        if (marker.Policy is { } policy && string.IsNullOrWhiteSpace(policy))
        {
            context.Refuse("the name of its policy is empty", "Name a policy, or give no name for the default policy.");
        }

        if (marker.Roles is { } roles && roles.Split(',').All(string.IsNullOrWhiteSpace))
        {
            context.Refuse("its Roles names no role", "List roles, as in Roles = \"admin, ops\", or leave Roles out.");
        }

        if (marker.Resource is { } resource)
        {
            CheckResource(resource, context);
        }

        context.RefuseIf(services => FindObstacleInScope(marker.Policy, services));
    }

    private static void CheckResource(string resource, MarkerContext context)
    {
        var readable = context.Method.GetParameters()
            .Where(parameter => !parameter.IsOut)
            .Where(parameter => !(parameter.ParameterType.GetElementType() ?? parameter.ParameterType).IsByRefLike)
            .Select(parameter => parameter.Name)
            .ToList();
        if (!readable.Contains(resource))
        {
            context.Refuse(
                $"its Resource is '{resource}', and the method has no parameter of that name "
                + "whose argument can be read",
                readable is []
                    ? "Put it on a method that takes the resource."
                    : $"Name one of these: {string.Join(", ", readable)}.");
        }
    }

    // The app's policy provider may be scoped.
    private static (string Cause, string Fix)? FindObstacleInScope(string? policy, IServiceProvider root)
    {
        var scope = root.GetService<IServiceScopeFactory>()?.CreateAsyncScope();
        try
        {
            return FindObstacle(policy, scope?.ServiceProvider ?? root);
        }
        finally
        {
            scope?.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }
    }

    private static (string Cause, string Fix)? FindObstacle(string? policy, IServiceProvider services)
    {
        if (!HasAuthorizationService(services)
            || services.GetService<IAuthorizationPolicyProvider>() is not { } policies)
        {
            return (
                "no IAuthorizationService with an IAuthorizationPolicyProvider is registered",
                "Call services.AddAuthorization(), or AddAuthorizationCore() outside a web app. "
                + "Give Proxy.Create a provider with those services.");
        }

        return policy is not null && policies.GetPolicyAsync(policy).GetAwaiter().GetResult() is null
            ? ($"no policy is named '{policy}'", "Correct the name, or register it with AddPolicy in AddAuthorization.")
            : null;
    }

    // Where the container can tell, the service is not constructed: its handlers may need a request.
    private static bool HasAuthorizationService(IServiceProvider services) =>
        services.GetService<IServiceProviderIsService>()?.IsService(typeof(IAuthorizationService)) == true
        || services.GetService<IAuthorizationService>() is not null;
}
