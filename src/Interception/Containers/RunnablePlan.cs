namespace Interception;

/// <summary>What carries out one plan. A class that is only partly woven needs both a proxy and its hooks.</summary>
internal sealed class RunnablePlan
{
    private readonly WovenClass? _guardedClass;

    /// <param name="plan">What to carry out.</param>
    /// <param name="warn">Logs a problem that shows only in a call. Null if such a problem is to throw.</param>
    public RunnablePlan(ServicePlan plan, Action<InterceptionProblem>? warn)
    {
        var isGuarded = Array.Exists(plan.MethodsOfClass, method => Array.Exists(method.Chain, step => step.IsMandatory));
        _guardedClass = isGuarded ? WovenClass.Of(plan.Type) : null;
        Calls = new(plan, warn);
        Proxies = plan.Proxy is ProxyKind.Subclass or ProxyKind.Forwarding ? new(plan, Calls) : null;
        Hooks = Calls.ByHook is [] ? null : new(plan.Metadata, Calls.ByHook) { IsComplete = Proxies is null && plan.Problems.Count == 0 };
    }

    public ServiceCalls Calls { get; }

    public ProxyFactory? Proxies { get; }

    public Attacher? Hooks { get; }

    /// <summary>Starts interception on a proxy, and returns it. A subclass is its own target.</summary>
    public object ConnectProxy(object proxy, object target, IServiceProvider services, object?[] components, Origin? origin)
    {
        _guardedClass?.NoteProxy(CastleProxies.Innermost(target));
        return Proxies!.Connect(proxy, target, services, components, origin);
    }
}
