using System.Security.Claims;
using Interception.Authorization;

namespace Interception.Aspects.Tests.Guards;

/// <summary>Makes the callers of the authorization tests, and tells how a call ends for one.</summary>
internal static class Callers
{
    public static ClaimsPrincipal Anonymous => new(new ClaimsIdentity());

    public static ClaimsPrincipal User(params string[] roles) => new(Identity("test", roles));

    public static ClaimsIdentity Identity(string scheme, params string[] roles) =>
        new([new(ClaimTypes.Name, "ann"), .. roles.Select(role => new Claim(ClaimTypes.Role, role))], scheme);

    /// <summary>The status that a route would give: 200, 401 or 403.</summary>
    public static int StatusOf(Action call)
    {
        try
        {
            call();
            return 200;
        }
        catch (GuardRefusedException refusal) when (refusal.GuardType == typeof(AuthorizationGuard))
        {
            return refusal.IsUnauthenticated ? 401 : 403;
        }
    }

    public static int[] StatusesOf(Action call, params ClaimsPrincipal[] callers) => Array.ConvertAll(callers, caller =>
    {
        using (CurrentCaller.RunAs(caller))
        {
            return StatusOf(call);
        }
    });

    public static IServiceCollection AddPolicies(this IServiceCollection services) =>
        services.AddLogging().AddAuthorizationCore(options =>
        {
            options.AddPolicy("CanPurge", policy => policy.RequireRole("purger"));
            options.AddPolicy("Anyone", policy => policy.RequireAssertion(_ => true));
            options.AddPolicy(
                "Owner", policy => policy.RequireAssertion(check => check.Resource as string == check.User.Identity!.Name));
            options.AddPolicy("ByKey", policy => policy.AddAuthenticationSchemes("key").RequireRole("admin"));
        });
}
