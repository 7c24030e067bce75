using System.Collections.Concurrent;

namespace Interception;

/// <summary>
/// The plans of one registration: for the class that it declares, and for each other class that it turns out to make.
/// </summary>
internal sealed class InterceptedService
{
    private readonly InterceptedContainer _container;
    private readonly bool _isOwned;
    private readonly Lazy<ServiceBinding>? _declared;
    private ConcurrentDictionary<(Type Runtime, Type Real, bool PrefersWeaving), Lazy<ServiceBinding>>? _met;
    private ServiceBinding? _settled;
    private Type? _lastChecked;
    private Type? _lastPlain;

    public InterceptedService(InterceptedContainer container, Registration registration, bool isOwned)
    {
        _container = container;
        _isOwned = isOwned;
        Registration = registration;
        Identity = new(() => container.RegistrationIds.Of(registration));
        if (DeclaredClassOf(registration.DeclaredType, container) is { } real)
        {
            var isConstructed = registration.ProvidedBy == ProvidedBy.Type;
            var plan = DeclaredPlan = PlanFor(real, registration.DeclaredType, isConstructed);
            _declared = new(() => _settled ?? container.BindLate(plan, registration, Identity));
        }
    }

    public Registration Registration { get; }

    public RegistrationIdentity.OfRegistration Identity { get; }

    /// <summary>
    /// The plan for the class that the registration declares, before it is checked. Null if that class is unmarked.
    /// </summary>
    public ServicePlan? DeclaredPlan { get; }

    /// <summary>
    /// The checked form of <see cref="DeclaredPlan"/>. For a registration that the container has made up on demand,
    /// reading it runs the checks.
    /// </summary>
    public ServiceBinding DeclaredBinding => _declared!.Value;

    public bool IsConstructedAsItself => DeclaredPlan is { Registered.IsConstructed: true, Strategy.Wraps: false };

    /// <summary>The plans that are in force so far.</summary>
    public IEnumerable<ServicePlan> Plans
    {
        get
        {
            var bound = _settled ?? (_declared is { IsValueCreated: true } ? _declared.Value : null);
            var declared = bound?.Plan ?? (DeclaredPlan is { Problems: [] } ? DeclaredPlan : null);
            var met = (_met?.Values ?? [])
                .Where(binding => binding.IsValueCreated)
                .Select(binding => binding.Value.Plan);
            return declared is null ? met : met.Prepend(declared);
        }
    }

    /// <summary>The marked class behind a registration's declared type, if that tells.</summary>
    public static Type? DeclaredClassOf(Type declared, InterceptedContainer container) =>
        declared.IsAbstract || ProxyType.Find(declared) is not null ? null : container.MarkedClassOf(declared);

    /// <summary>Fixes the plan for the declared class, once the whole container has been checked.</summary>
    public void Settle(ServiceBinding binding) => _settled = binding;

    /// <summary>
    /// Whether its problems have to wait. <c>c => c.Resolve&lt;Foo&gt;()</c> needs no proxy of its own, and whether a
    /// factory is of that kind shows only when it runs.
    /// </summary>
    /// <param name="constructed">The marked classes that the container constructs, and gives out as themselves.</param>
    public bool MayHandOn(HashSet<Type> constructed)
    {
        if (Registration.ProvidedBy != ProvidedBy.Factory || DeclaredPlan is not { Problems.Count: > 0 } plan)
        {
            return false;
        }

        return constructed.Contains(plan.Type)
            || _container.Adapter.FindAll(plan.Type).Any(other => other.ProvidedBy == ProvidedBy.Type);
    }

    /// <summary>The quick answer for a factory that keeps making the same unmarked class.</summary>
    public bool IsKnownToBePlain(object instance) => instance.GetType() == _lastPlain;

    /// <summary>
    /// How to intercept an object that the registration has made. Null if it is unmarked, or is intercepted already.
    /// </summary>
    /// <exception cref="InterceptionException">Its class has a problem.</exception>
    public ServiceBinding? BindingFor(object instance, IScopeAdapter scope)
    {
        if (_container.FinishedObjects.VerifyIfIntercepted(instance, scope))
        {
            NoteHandedOn(instance, scope);
            return null;
        }

        if (BindingForClassOf(instance) is { Plan.IsIntercepted: true } binding)
        {
            return binding;
        }

        // One type of Castle proxy can have targets of many classes, and a collectible type must not be held on to.
        var type = instance.GetType();
        _lastPlain = type.IsCollectible || CastleProxies.IsProxyType(type) ? _lastPlain : type;
        return null;
    }

    /// <summary>
    /// The second object that is to be handed out for this one, before there is a scope to ask. Null if it needs none.
    /// </summary>
    public object? NewWrapperFor(object instance)
    {
        var isProxy = ProxyType.Find(CastleProxies.Innermost(instance).GetType()) is not null;
        return isProxy ? null : BindingForClassOf(instance)?.Runnable.NewWrapper();
    }

    // A factory has returned an object that is intercepted already. In these two, it is an object of its own that has
    // attached itself:
    //     services.AddSingleton<IRates>(s => ActivatorUtilities.CreateInstance<Rates>(s, "EUR"));
    //     services.AddKeyedTransient<IRates>("EUR", (s, _) => s.GetRequiredService<Rates>());
    // So the object takes on this registration's identity, by which a cache tells it from other objects of its class.
    private void NoteHandedOn(object instance, IScopeAdapter scope)
    {
        var mayBeItsOwn = scope.ServiceKey is not null
            || Attachment.Of(instance) is { MayBeShared: false, Identity: not { IsHandedOn: true } };
        if (mayBeItsOwn
            && FinishedObjects.ReceiversOf(instance) is [{ Identity: not { IsHandedOn: true } } first, ..] receivers)
        {
            var identity = Identity.For(scope.ServiceKey).After(first.Identity);
            receivers.ForEach(receiver => receiver.Identity = identity);
        }
    }

    private ServiceBinding? BindingForClassOf(object instance)
    {
        var runtime = instance.GetType();
        var target = CastleProxies.Innermost(instance);
        var innermost = target.GetType();
        if (innermost != _lastChecked)
        {
            CheckProduct(innermost);
        }

        // A proxy around woven methods that are attached already would run each marker twice.
        var prefersWeaving = Attachment.Of(target) is not null;
        var isAsDeclared = innermost == runtime
            && runtime == DeclaredPlan?.Registered.RuntimeType
            && !DeclaredPlan.Strategy.ReplacesConstructor
            && (!prefersWeaving || DeclaredPlan.WovenUse == WovenUse.All);
        var binding = isAsDeclared ? DeclaredBinding : BindingForOther(runtime, innermost, prefersWeaving);
        binding?.ThrowIfFailed();
        return binding;
    }

    private void CheckProduct(Type type)
    {
        var setup = _container.Setup;
        setup.WarnOrThrow(setup.Checks.SelectMany(check => check.OfProduct(type, Registration, _container)));
        _lastChecked = type.IsCollectible ? null : type;
    }

    private ServiceBinding? BindingForOther(Type runtime, Type innermost, bool prefersWeaving)
    {
        if (_container.MarkedClassOf(innermost) is not { } real)
        {
            return null;
        }

        var met = LazyInitializer.EnsureInitialized(ref _met, () => new(concurrencyLevel: 1, capacity: 1));
        return met.GetOrAdd(
            (runtime, real, prefersWeaving), static (key, service) => new(() => service.Bind(key)), this).Value;
    }

    private ServiceBinding Bind((Type Runtime, Type Real, bool PrefersWeaving) made) =>
        _container.BindLate(
            PlanFor(made.Real, made.Runtime, isConstructed: false, made.PrefersWeaving), Registration, Identity);

    private ServicePlan PlanFor(Type real, Type runtime, bool isConstructed, bool prefersWeaving = false) =>
        _container.Setup.PlanFor(real, new RegistrationShape(runtime, isConstructed, Registration.Services)
        {
            IsOwned = _isOwned,
            IsConstructedByType = isConstructed && _container.ConstructsProxiesByType,
            PrefersWeaving = prefersWeaving,
        });
}
