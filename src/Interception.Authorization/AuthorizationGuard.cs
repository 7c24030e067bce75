using Microsoft.AspNetCore.Authorization;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.Authorization;

/// <summary>
/// The guard that <see cref="RequireAuthorizationAttribute"/> asks. Name it to tell its refusals from others', by
/// <see cref="GuardRefusedException.GuardType"/>.
/// </summary>
/// <param name="callers">The app's source of callers, if it has one.</param>
public sealed class AuthorizationGuard(ICallerSource? callers = null) : IAuthenticationGuard
{
    // A policy may let an anonymous caller through, so whether one has to sign in shows only once the policy has said
    // no.
    ValueTask<bool> IAuthenticationGuard.IsAuthenticatedAsync(GuardContext context) => new(true);

    async ValueTask<bool> IGuard.CanActivateAsync(GuardContext context)
    {
        var marker = context.Marker as RequireAuthorizationAttribute
            ?? throw new InvalidOperationException(
                "AuthorizationGuard has no policy to check. Write [RequireAuthorization], not [UseGuard].");
        var resource = marker.Resource is { } name ? context.Arguments.Get<object?>(name) : null;
        var policy = await marker.PolicyInAsync(context.Services);
        var caller = await CurrentCaller.FindAsync(callers, policy.AuthenticationSchemes);

        // Not a parameter of the constructor, because a policy's handler may need the very service that is guarded.
        var authorization = context.Services.GetRequiredService<IAuthorizationService>();
        if ((await authorization.AuthorizeAsync(caller, resource, policy)).Succeeded)
        {
            return true;
        }

        var isSignedIn = caller.Identities.Any(identity => identity.IsAuthenticated);
        return !isSignedIn && context.RefuseAsUnauthenticated(policy.AuthenticationSchemes);
    }
}
