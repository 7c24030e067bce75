namespace Interception.AspNetCore;

/// <summary>Lets a guard see the request.</summary>
public static class GuardContextExtensions
{
    /// <summary>
    /// The request during which the call is made, on a route or in a service. Null outside one, as in a background
    /// service.
    /// </summary>
    public static HttpContext? GetHttpContext(this GuardContext context)
    {
        ArgumentNullException.ThrowIfNull(context);
        return context.Services.GetService<IHttpContextAccessor>()?.HttpContext;
    }
}
