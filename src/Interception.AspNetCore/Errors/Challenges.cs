using Microsoft.AspNetCore.Authentication;

namespace Interception.AspNetCore;

/// <summary>
/// Words the <c>WWW-Authenticate</c> header of a refusal. The schemes' handlers are not asked to challenge, because one
/// for cookies or OpenID Connect would turn the 401 into a redirect.
/// </summary>
internal static class Challenges
{
    /// <summary>
    /// The guard's own challenge, or <c>Bearer</c> if it has named a scheme that takes such tokens. Otherwise null.
    /// </summary>
    public static async ValueTask<string?> ForAsync(GuardRefusedException refusal, HttpContext http)
    {
        if (refusal is not { Challenge: null, SchemesToSignIn: { } names }
            || http.RequestServices.GetService<IAuthenticationSchemeProvider>() is not { } provider)
        {
            return refusal.Challenge;
        }

        var schemes = names is []
            ? [await provider.GetDefaultChallengeSchemeAsync()]
            : await Task.WhenAll(names.Select(provider.GetSchemeAsync));
        return schemes.OfType<AuthenticationScheme>().Any(TakesBearerTokens) ? "Bearer" : null;
    }

    // The handlers are known by name: one of the two is internal, and the other is not part of the shared framework.
    private static bool TakesBearerTokens(AuthenticationScheme scheme) =>
        Types.Hierarchy(scheme.HandlerType).Any(level => level.Name is "JwtBearerHandler" or "BearerTokenHandler");
}
