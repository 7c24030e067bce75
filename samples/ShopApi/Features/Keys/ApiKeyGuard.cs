namespace ShopApi.Features.Keys;

/// <summary>The route needs no key.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class PublicAttribute : Attribute;

/// <summary>The route needs an admin's key, also if it is marked public by mistake.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class AdminAttribute : UseGuardAttribute<ApiKeyGuard>;

// begin-snippet: web-guard
public sealed class ApiKeyGuard(KeyService keys) : IAuthenticationGuard
{
    public string Challenge => "ApiKey";

    public ValueTask<bool> IsAuthenticatedAsync(GuardContext context) =>       // false is 401
        new(keys.CallerOf(context.GetHttpContext()) is not null);

    public ValueTask<bool> CanActivateAsync(GuardContext context) =>           // false is 403
        new(!context.Metadata.Has<AdminAttribute>() || keys.CallerOf(context.GetHttpContext()) is { IsAdmin: true });
}
// end-snippet
