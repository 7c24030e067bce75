namespace Interception;

/// <summary>
/// A guard that first asks who is calling. On a route, an unknown caller gets 401 where one who may not call gets 403.
/// </summary>
public interface IAuthenticationGuard : IGuard
{
    /// <summary>The <c>WWW-Authenticate</c> header of the 401, such as <c>Bearer</c>. Null for none.</summary>
    string? Challenge => null;

    /// <summary>
    /// Returns true if the caller is known, and <see cref="IGuard.CanActivateAsync"/> is then asked. False refuses the
    /// call.
    /// </summary>
    ValueTask<bool> IsAuthenticatedAsync(GuardContext context);
}
