namespace Interception.AspNetCore;

/// <summary>One route to a controller's action.</summary>
public sealed class DiscoveredRoute
{
    internal DiscoveredRoute(DiscoveredMethod action, string? basePath, string? route, IReadOnlyList<string> verbs)
    {
        Action = action;
        BasePath = basePath;
        Route = route;
        Verbs = verbs;
    }

    /// <summary>The controller, with its module and metadata.</summary>
    public DiscoveredClass Controller => Action.Class;

    /// <summary>The action, with its metadata.</summary>
    public DiscoveredMethod Action { get; }

    /// <summary>
    /// The part of <see cref="Route"/> that the module and the controller give, such as <c>/api/orders</c>. It is
    /// <c>/</c> if they give none.
    /// </summary>
    public string? BasePath { get; }

    /// <summary>
    /// The whole template, such as <c>/api/orders/{id}</c>. Null, as is the base path, if only conventional routes lead
    /// to the action.
    /// </summary>
    public string? Route { get; }

    /// <summary>The HTTP methods. Empty stands for any.</summary>
    public IReadOnlyList<string> Verbs { get; }

    /// <summary>The verbs and the route: <c>GET /api/orders/{id}</c>.</summary>
    public override string ToString() =>
        $"{(Verbs.Count == 0 ? "*" : string.Join(',', Verbs))} {Route ?? Action.ToString()}";
}
