namespace Interception;

/// <summary>What carries out one plan. A class that is only partly woven needs both a proxy and its hooks.</summary>
internal sealed class RunnablePlan
{
    public RunnablePlan(ServicePlan plan)
    {
        Calls = new(plan);
        Proxies = plan.Proxy is ProxyKind.Subclass or ProxyKind.Forwarding ? new(plan, Calls) : null;
        Hooks = Calls.ByHook is [] ? null : new(plan.Metadata, Calls.ByHook) { IsComplete = Proxies is null && plan.Problems.Count == 0 };
    }

    public ServiceCalls Calls { get; }

    public ProxyFactory? Proxies { get; }

    public Attacher? Hooks { get; }
}
