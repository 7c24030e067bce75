namespace Interception;

/// <summary>
/// A checked plan for one registration. A container adapter passes it each object that the registration makes.
/// </summary>
/// <param name="plan">What to do.</param>
/// <param name="failures">The problems that fail every resolve.</param>
/// <param name="setup">Keeps what carries the plan out.</param>
/// <param name="identity">The registration. Null for objects that none makes.</param>
internal sealed class ServiceBinding(
    ServicePlan plan,
    IReadOnlyList<InterceptionProblem> failures,
    ContainerSetup setup,
    RegistrationIdentity.OfRegistration? identity)
{
    [ThreadStatic]
    private static List<ServicePlan>? _building;

    public ServicePlan Plan => plan;

    public IReadOnlyList<InterceptionProblem> Failures => failures;

    public RunnablePlan Runnable => field ??= setup.RunnableFor(plan);

    public void ThrowIfFailed()
    {
        if (failures.Count > 0)
        {
            throw new InterceptionException(failures);
        }
    }

    /// <summary>Starts interception on an object, by whichever strategy the plan has.</summary>
    /// <param name="instance">What the container has made.</param>
    /// <param name="scope">The scope that owns it.</param>
    /// <param name="request">
    /// What the container resolves the object's dependencies through, so that it sees a cycle.
    /// </param>
    /// <param name="getComponent">
    /// Does as <see cref="IComponentSource.GetComponent"/> does, within that request.
    /// </param>
    /// <param name="wrapper">
    /// What <see cref="RunnablePlan.NewWrapper"/> has given, if the adapter has asked for it.
    /// </param>
    /// <returns>The object to hand out.</returns>
    public object Intercept<TRequest>(
        object instance,
        IScopeAdapter scope,
        TRequest request,
        Func<TRequest, Type, object> getComponent,
        object? wrapper = null)
    {
        var components = Runnable.BuildComponents(request, getComponent);
        var context = new ObjectContext(scope, components, identity?.For(scope.ServiceKey));
        if (Runnable.Attacher is { } attacher)
        {
            AttachWovenMethods(attacher, CastleProxies.Innermost(instance), scope, context);
        }

        return Runnable.Connect(instance, wrapper, context);
    }

    /// <summary>
    /// Intercepts an object outside a resolve operation. The container cannot detect a cycle there, so this method
    /// does.
    /// </summary>
    public object InterceptOutsideRequest(object instance, IScopeAdapter scope, object? wrapper = null)
    {
        var building = _building ??= [];
        if (building.Contains(plan))
        {
            throw new InterceptionException([Cycle(scope.Container)]);
        }

        building.Add(plan);
        try
        {
            return Intercept(
                instance, scope, scope, static (owner, component) => owner.GetComponent(component), wrapper);
        }
        finally
        {
            building.RemoveAt(building.Count - 1);
        }
    }

    private InterceptionProblem Cycle(InterceptedContainer container) => new(
        ProblemIds.InterceptorCycle,
        Names.Full(plan.Type),
        $"{Obstacle.MarkersOf(plan.ComponentSteps)} cannot run here: its interceptor needs the "
        + "service that it intercepts.",
        $"Have the interceptor {container.HowToDefer}, and put [NoIntercept] on the methods that it calls.")
    { IsFatal = true };

    // A factory may return one object to several scopes. A proxy is made for each, but woven methods can belong to only
    // one.
    private void AttachWovenMethods(Attacher attacher, object target, IScopeAdapter scope, ObjectContext context)
    {
        var mayBeShared = plan.Registered is { IsConstructed: false, CanBeWrapped: true };
        var owner = mayBeShared ? Ownership.OwnerOf(target, scope) : scope;
        if (owner == scope)
        {
            attacher.Attach(target, context, mayBeShared);
        }
        else if (owner is not null)
        {
            setup.WarnOrThrow(plan.ComponentSteps.Any() ? [Ownership.SharedByScopes(plan)] : []);
            var components = Runnable.BuildComponents(owner, static (root, type) => root.GetComponent(type));
            attacher.Attach(target, new(owner, components, context.Identity), mayBeShared);
        }
    }
}
