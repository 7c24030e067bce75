using System.Security.Claims;

namespace Interception;

/// <summary>
/// Says who is calling, for <c>[RequireAuthorization]</c>. The web package registers one that gives the user of the
/// request, or of the Blazor circuit. Register your own to replace it, or in an app that is no web app.
/// </summary>
public interface ICallerSource
{
    /// <summary>The caller at this moment, or null for an anonymous one. It is asked again for each call.</summary>
    ValueTask<ClaimsPrincipal?> GetCallerAsync();

    /// <summary>
    /// The caller as only the given authentication schemes know them, for a policy that names schemes. By default that
    /// is the caller's identities whose <see cref="ClaimsIdentity.AuthenticationType"/> is the name of one.
    /// </summary>
    async ValueTask<ClaimsPrincipal?> GetCallerAsync(IReadOnlyList<string> schemes)
    {
        var caller = await GetCallerAsync().ConfigureAwait(false);
        var identities = caller?.Identities.Where(identity => schemes.Contains(identity.AuthenticationType)).ToList();
        return identities is [_, ..] ? new ClaimsPrincipal(identities) : null;
    }
}
