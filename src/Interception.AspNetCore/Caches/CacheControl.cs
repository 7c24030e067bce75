using Microsoft.Extensions.Primitives;
using Microsoft.Net.Http.Headers;

namespace Interception.AspNetCore;

/// <summary>What a response's headers say to shared caches.</summary>
internal static class CacheControl
{
    /// <summary>
    /// Whether the headers ask a shared cache to store the response. Headers that say nothing of caching do not.
    /// </summary>
    public static bool InvitesSharing(IHeaderDictionary headers)
    {
        var control = Parse(headers.CacheControl);
        if (ForbidsSharing(control) || (control.NoCache && control.NoCacheHeaders.Count == 0))
        {
            return false;
        }

        if ((control.SharedMaxAge ?? control.MaxAge) is { } lifetime)
        {
            return lifetime > TimeSpan.Zero;
        }

        var hasExpiry = HeaderUtilities.TryParseDate(headers.Expires.ToString(), out var expiry);
        return control.Public || (hasExpiry && expiry > DateTimeOffset.UtcNow);
    }

    /// <summary>
    /// Rewrites a <c>Cache-Control</c> header so that only the caller's own cache may store the response.
    /// </summary>
    public static StringValues MadePrivate(StringValues header)
    {
        var control = Parse(header);
        if (ForbidsSharing(control) && control is { Public: false, SharedMaxAge: null })
        {
            return header;
        }

        control.Public = false;
        control.SharedMaxAge = null;
        control.Private = true;
        control.PrivateHeaders.Clear();
        return control.ToString();
    }

    // With a list of fields, "private" holds for those alone.
    private static bool ForbidsSharing(CacheControlHeaderValue control) =>
        control.NoStore || (control.Private && control.PrivateHeaders.Count == 0);

    private static CacheControlHeaderValue Parse(StringValues header) =>
        CacheControlHeaderValue.TryParse(header.ToString(), out var parsed) ? parsed : new();
}
