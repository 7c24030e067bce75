namespace Interception;

/// <summary>A checked plan, ready to intercept the objects that a container makes.</summary>
/// <param name="plan">What to do.</param>
/// <param name="failures">The problems that fail every resolve.</param>
/// <param name="setup">Keeps what carries the plan out.</param>
/// <param name="origin">The registration. Null for objects that none makes.</param>
internal sealed class ProxyBinding(ServicePlan plan, IReadOnlyList<InterceptionProblem> failures, ContainerSetup setup, Origin.OfRegistration? origin)
{
    [ThreadStatic]
    private static List<ServicePlan>? _building;

    public ServicePlan Plan => plan;

    public IReadOnlyList<InterceptionProblem> Failures => failures;

    /// <summary>Only for a plan with a proxy.</summary>
    public ProxyFactory Factory => Runnable.Proxies!;

    private RunnablePlan Runnable => field ??= setup.RunnableFor(plan);

    public void ThrowIfFailed()
    {
        if (failures.Count > 0)
        {
            throw new InterceptionException(failures);
        }
    }

    /// <summary>Starts interception on a woven object or on one of the factory's type, or wraps any other.</summary>
    /// <param name="instance">What the container has made.</param>
    /// <param name="scope">The scope that owns it.</param>
    /// <param name="request">What the container resolves the object's dependencies through, so that it sees a cycle.</param>
    /// <param name="getComponent">Does as <see cref="IComponentSource.GetComponent"/> does, within that request.</param>
    /// <param name="shell">The forwarding proxy, if it has been made already.</param>
    /// <returns>The object to hand out.</returns>
    public object Intercept<TRequest>(object instance, IScopeAdapter scope, TRequest request, Func<TRequest, Type, object> getComponent, object? shell = null)
    {
        var components = Runnable.Calls.BuildComponents(request, getComponent);
        var from = origin?.For(scope.ServiceKey);
        if (Runnable.Hooks is { } hooks)
        {
            Attach(hooks, CastleProxies.Innermost(instance), scope, components, from);
        }

        return plan.Proxy switch
        {
            ProxyKind.Subclass => Runnable.ConnectProxy(instance, instance, scope, components, from),
            ProxyKind.Forwarding => Runnable.ConnectProxy(shell ?? Factory.NewShell(), instance, scope, components, from),
            _ => instance,
        };
    }

    /// <summary>The same where each component is a request of its own, so that the container would follow a cycle for ever.</summary>
    public object InterceptOutsideRequest(object instance, IScopeAdapter scope, object? shell = null)
    {
        var building = _building ??= [];
        if (building.Contains(plan))
        {
            throw new InterceptionException([Cycle(scope.Container)]);
        }

        building.Add(plan);
        try
        {
            return Intercept(instance, scope, scope, static (owner, component) => owner.GetComponent(component), shell);
        }
        finally
        {
            building.RemoveAt(building.Count - 1);
        }
    }

    private InterceptionProblem Cycle(InterceptedContainer container) => new(
        ProblemIds.InterceptorCycle,
        Names.Full(plan.Type),
        $"{Obstacle.MarkersOf(plan.ComponentSteps)} cannot run here: its interceptor needs the service that it intercepts.",
        $"Have the interceptor {container.HowToDefer}, and put [NoIntercept] on the methods that it calls.")
    { IsFatal = true };

    private void Attach(Attacher hooks, object target, IScopeAdapter scope, object?[] components, Origin? from)
    {
        var mayBeShared = plan.Registered is { IsConstructed: false, CanBeWrapped: true };
        var owner = mayBeShared ? Ownership.OwnerOf(target, scope) : scope;
        if (owner == scope)
        {
            hooks.Attach(target, scope, components, mayBeShared, from);
        }
        else if (owner is not null)
        {
            setup.WarnOrThrow(plan.ComponentSteps.Any() ? [Ownership.SharedByScopes(plan)] : []);
            hooks.Attach(target, owner, Runnable.Calls.BuildComponents(owner, static (root, type) => root.GetComponent(type)), mayBeShared, from);
        }
    }
}
