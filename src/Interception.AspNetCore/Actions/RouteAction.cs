using Microsoft.AspNetCore.Mvc.Abstractions;
using Microsoft.AspNetCore.Mvc.ApplicationModels;

namespace Interception.AspNetCore;

/// <summary>
/// What this package knows of one action. It travels in the properties of the action's model and descriptors.
/// </summary>
/// <param name="Model">MVC's model, which conventions may go on to change.</param>
/// <param name="Method">The method and its metadata.</param>
/// <param name="Guards">The uses of guards for which the route asks, outermost first.</param>
/// <param name="Arguments">The parameters that readers fill.</param>
internal sealed record RouteAction(
    ActionModel Model, ScannedMethod Method, UseGuardAttribute[] Guards, RequestArgument[] Arguments)
{
    public static RouteAction? Of(ActionDescriptor action) =>
        action.Properties.TryGetValue(typeof(RouteAction), out var found) ? (RouteAction?)found : null;
}
