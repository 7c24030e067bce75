using Microsoft.AspNetCore.Mvc.Filters;

namespace Interception.AspNetCore;

/// <summary>
/// Runs an action's guards after the app's own authorization, before the controller is made or the body is read.
/// </summary>
internal sealed class RouteGuardFilter(RouteAction action) : IAsyncAuthorizationFilter, IOrderedFilter
{
    public int Order => int.MaxValue;

    public static bool HasPassed(HttpContext http, RouteAction action) =>
        action.Guards.Length == 0 || http.Items.ContainsKey(action.Model);

    public async Task OnAuthorizationAsync(AuthorizationFilterContext context)
    {
        var http = context.HttpContext;
        http.Features.Get<GuardedResponse>()?.KeepPrivate();

        var method = action.Method;
        foreach (var marker in action.Guards)
        {
            var call = new GuardContext(
                marker, method.Class.Type, method.Info, method.Metadata, http.RequestServices, arguments: null);
            var guard = (IGuard)WebContainer.ComponentOf(http, marker.GuardType);
            if (await new Verdict(guard, call).AskAsync() is { } refusal)
            {
                context.Result = ProblemAnswer.For(refusal);
                return;
            }
        }

        http.Items[action.Model] = null;
    }
}
