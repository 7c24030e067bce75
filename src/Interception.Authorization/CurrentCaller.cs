using System.Security.Claims;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.Authorization;

/// <summary>
/// The caller whom <see cref="RequireAuthorizationAttribute"/> judges: the one of <see cref="RunAs"/>, or else the one
/// that the registered <see cref="ICallerSource"/> gives. With neither, the caller is anonymous.
/// </summary>
public static class CurrentCaller
{
    private static readonly AsyncLocal<Impersonation?> Innermost = new();

    /// <summary>
    /// Makes <paramref name="principal"/> the caller for the rest of the calling async method, and for the tasks that
    /// it starts, until the result is disposed. It is meant for jobs, message consumers and tests.
    /// </summary>
    public static IDisposable RunAs(ClaimsPrincipal principal)
    {
        ArgumentNullException.ThrowIfNull(principal);
        return Innermost.Value = new(principal, Innermost.Value?.FirstOpen());
    }

    /// <summary>The caller at this moment. An anonymous one has an identity that is not authenticated.</summary>
    /// <param name="services">The scope of the code that asks.</param>
    public static ValueTask<ClaimsPrincipal> GetAsync(IServiceProvider services)
    {
        ArgumentNullException.ThrowIfNull(services);
        return FindAsync(services.GetService<ICallerSource>(), schemes: []);
    }

    /// <summary>
    /// The caller as the authentication schemes know them, or the whole caller if there are no schemes.
    /// </summary>
    internal static async ValueTask<ClaimsPrincipal> FindAsync(ICallerSource? registered, IReadOnlyList<string> schemes)
    {
        var source = Innermost.Value?.FirstOpen() ?? registered;
        var caller = source is null
            ? null
            : await (schemes is [] ? source.GetCallerAsync() : source.GetCallerAsync(schemes));
        return caller ?? new(new ClaimsIdentity());
    }

    /// <summary>
    /// One call of <see cref="RunAs"/>. A task that outlives it still has it in its context, so disposing empties it.
    /// </summary>
    private sealed class Impersonation(ClaimsPrincipal principal, Impersonation? outer) : ICallerSource, IDisposable
    {
        private volatile ClaimsPrincipal? _principal = principal;

        public Impersonation? FirstOpen() => _principal is null ? outer?.FirstOpen() : this;

        public ValueTask<ClaimsPrincipal?> GetCallerAsync() => new(_principal);

        public void Dispose() => _principal = null;
    }
}
