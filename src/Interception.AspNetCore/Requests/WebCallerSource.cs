using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;

namespace Interception.AspNetCore;

/// <summary>
/// Finds the caller in a web app: the user who is signed in to the Blazor circuit, or else the user of the request.
/// </summary>
/// <param name="services">The scope of the service that is called.</param>
/// <param name="requests">Gives the current request.</param>
internal sealed class WebCallerSource(IServiceProvider services, IHttpContextAccessor requests) : ICallerSource
{
    public ValueTask<ClaimsPrincipal?> GetCallerAsync() =>
        CircuitCallerSource.Find(services)?.GetCallerAsync() ?? new(requests.HttpContext?.User);

    // HttpContext.User is the default scheme's, and an identity does not tell which scheme has made it. So each is
    // asked.
    public async ValueTask<ClaimsPrincipal?> GetCallerAsync(IReadOnlyList<string> schemes)
    {
        if (CircuitCallerSource.Find(services) is { } circuit)
        {
            return await circuit.GetCallerAsync(schemes);
        }

        if (requests.HttpContext is not { } http)
        {
            return null;
        }

        var identities = new List<ClaimsIdentity>();
        foreach (var scheme in schemes)
        {
            if (await AuthenticateAsync(http, scheme) is { Succeeded: true } result)
            {
                identities.AddRange(result.Principal.Identities);
            }
        }

        return identities is [] ? null : new(identities);
    }

    // A request may make guarded calls side by side, and its table of handlers is not made for that.
    private static Task<AuthenticateResult> AuthenticateAsync(HttpContext http, string scheme)
    {
        lock (http)
        {
            return http.AuthenticateAsync(scheme);
        }
    }
}
