namespace Interception;

/// <summary>A checked plan, ready to intercept the objects that a container makes.</summary>
/// <param name="plan">What to do.</param>
/// <param name="failures">The problems that fail every resolve.</param>
/// <param name="setup">Keeps the plan's factory.</param>
internal sealed class ProxyBinding(ServicePlan plan, IReadOnlyList<InterceptionProblem> failures, ContainerSetup setup)
{
    public ServicePlan Plan => plan;

    public IReadOnlyList<InterceptionProblem> Failures => failures;

    public ProxyFactory Factory => field ??= setup.FactoryFor(plan);

    public void ThrowIfFailed()
    {
        if (failures.Count > 0)
        {
            throw new InterceptionException(failures);
        }
    }

    /// <summary>Starts interception on an object of the factory's type, or wraps any other.</summary>
    /// <param name="instance">What the container has made.</param>
    /// <param name="scope">The scope that owns it.</param>
    /// <param name="request">What the container resolves the object's dependencies through, so that it sees a cycle.</param>
    /// <param name="getComponent">Does as <see cref="IScopeAdapter.GetComponent"/> does, within that request.</param>
    /// <returns>The object to hand out.</returns>
    public object Intercept<TRequest>(object instance, IScopeAdapter scope, TRequest request, Func<TRequest, Type, object> getComponent)
    {
        // Built now and not at the first call, which may come when the scope is being disposed.
        var factory = Factory;
        var components = factory.NewComponents();
        for (var i = 0; i < factory.ComponentTypes.Length; i++)
        {
            components[i] = getComponent(request, factory.ComponentTypes[i]);
        }

        return plan.Proxy == ProxyKind.Subclass ? factory.Attach(instance, scope, components) : factory.Wrap(instance, scope, components);
    }
}
