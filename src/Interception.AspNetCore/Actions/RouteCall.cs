using System.Reflection;

namespace Interception.AspNetCore;

/// <summary>The part of a request in which MVC calls an action.</summary>
internal sealed class RouteCall(HttpContext http, RouteAction action) : RequestCall(http)
{
    private readonly bool _hasPassedGuards = RouteGuardFilter.HasPassed(http, action);

    // This goes by the action's metadata and not by its guards, so that a guard from which the action is exempt does
    // not stop the controller's filter methods either.
    public override bool HasPassed(Attribute marker, Type targetType, MethodInfo method) =>
        _hasPassedGuards
        && action.Method.Metadata.GetAll<UseGuardAttribute>().Any(((UseGuardAttribute)marker).AsksTheSameAs)
        && (IsAction(targetType, method) || (targetType == action.Method.Class.Type && !HasOwnGuard(method)));

    protected override bool Is(Type targetType, MethodInfo method) =>
        IsAction(targetType, method) || base.Is(targetType, method);

    // The controller's filter methods count as part of the action, unless one asks for a guard itself, with its own
    // settings.
    private static bool HasOwnGuard(MethodInfo method) =>
        method.IsDefined(typeof(UseGuardAttribute)) || method.IsDefined(typeof(CompositeAttribute));

    private bool IsAction(Type targetType, MethodInfo method) =>
        targetType == action.Method.Class.Type && MethodKey.Of(method) == MethodKey.Of(action.Method.Info);
}
