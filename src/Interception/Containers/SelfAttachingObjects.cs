namespace Interception;

/// <summary>
/// Attaches the objects whose constructors take the scope: woven ones, and the proxies of a container that can only be
/// given a type. It plans those that no registration makes.
/// </summary>
internal sealed class SelfAttachingObjects(InterceptedContainer container)
{
    private readonly TypeCache<Lazy<ServiceBinding?>> _bindings = new();

    public IEnumerable<ServicePlan> Plans => _bindings.Values
        .Select(binding => binding.IsValueCreated ? binding.Value?.Plan : null)
        .OfType<ServicePlan>()
        .Where(plan => !plan.Registered.CanBeWrapped)
        .OrderBy(plan => plan.Type.FullName, StringComparer.Ordinal);

    /// <summary>The checked plan for objects of the type. Null if no marker applies to it.</summary>
    public ServiceBinding? BindingFor(Type type) =>
        _bindings.GetOrAdd(type, static (key, self) => new(() => self.Bind(key)), this).Value;

    /// <summary>
    /// Gives objects of the type the plan of a registration that constructs it. The first one counts.
    /// </summary>
    public void Use(Type type, ServiceBinding binding) =>
        _bindings.GetOrAdd(type, static (_, first) => new(first), binding);

    /// <param name="instance">The object that is being constructed.</param>
    /// <param name="target">The object that it forwards to, or <paramref name="instance"/> again.</param>
    /// <param name="scope">What is constructing it.</param>
    /// <exception cref="InterceptionException">Its class has a problem.</exception>
    public void Attach(object instance, object target, IScopeAdapter scope)
    {
        try
        {
            var binding = BindingFor(instance.GetType());
            binding?.ThrowIfFailed();
            binding?.InterceptOutsideRequest(target, scope, wrapper: instance);
        }
        catch
        {
            // Its constructor is about to throw, so nobody else will have it to dispose.
            Ownership.Abandon(target);
            throw;
        }
    }

    private ServiceBinding? Bind(Type type)
    {
        if (ProxyType.Find(type) is { } proxy)
        {
            container.FinishedObjects.Verify(proxy.RealType, inForce: null, FinishedObjects.MadeFromProxyType);
            return null;
        }

        if (container.MarkedClassOf(type) is not { } real)
        {
            return null;
        }

        var keptAsItIs = new RegistrationShape(type, IsConstructed: false, [])
        {
            PrefersWeaving = true,
            CanBeWrapped = false,
        };
        var plan = container.Setup.PlanFor(real, keptAsItIs);

        // An inherited method that is not woven stops the object only if it is guarded. Even then a factory, such as
        // that of a typed HttpClient, may be about to return the object, and its proxy takes that method.
        var mayGetProxy = container.FactoryMayMake(real);
        var lenient = plan.WithWarningsFor(problem => mayGetProxy || !problem.IsFatal);
        return container.BindLate(lenient, new Unregistered(real), identity: null);
    }

    private sealed class Unregistered(Type type) : Registration
    {
        public override Type DeclaredType => type;

        public override Type[] Services => [];

        public override ProvidedBy ProvidedBy => ProvidedBy.Factory;

        public override Lifetime Lifetime => Lifetime.Transient;

        public override RegistrationRole Role => RegistrationRole.Service;

        protected override object Identity => type;

        public override object Resolve(IServiceProvider provider) => throw new NotSupportedException();
    }
}
