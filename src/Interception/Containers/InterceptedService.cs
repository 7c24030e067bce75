using System.Collections.Concurrent;

namespace Interception;

/// <summary>The plans of one registration: for the class that it declares, and for each other class that it turns out to make.</summary>
internal sealed class InterceptedService
{
    private readonly InterceptedContainer _container;
    private readonly bool _isOwned;
    private readonly Lazy<ProxyBinding>? _declared;
    private ConcurrentDictionary<(Type Runtime, Type Real, bool PrefersHooks), Lazy<ProxyBinding>>? _met;
    private ProxyBinding? _settled;
    private Type? _lastChecked;
    private Type? _lastPlain;

    public InterceptedService(InterceptedContainer container, Registration registration, bool isOwned)
    {
        _container = container;
        _isOwned = isOwned;
        Registration = registration;
        Origin = new(() => container.RegistrationIds.Of(registration));
        if (DeclaredClassOf(registration.DeclaredType, container) is { } real)
        {
            var plan = DeclaredPlan = PlanFor(real, registration.DeclaredType, isConstructed: registration.ProvidedBy == ProvidedBy.Type);
            _declared = new(() => _settled ?? container.BindLate(plan, registration, Origin));
        }
    }

    public Registration Registration { get; }

    public Origin.OfRegistration Origin { get; }

    /// <summary>The plan for the class that the registration declares, before it is checked. Null if that class is unmarked.</summary>
    public ServicePlan? DeclaredPlan { get; }

    /// <summary>The same plan, checked. For a registration that the container has made up on demand, reading it runs the checks.</summary>
    public ProxyBinding DeclaredBinding => _declared!.Value;

    public bool IsConstructedAsItself => DeclaredPlan is { Registered.IsConstructed: true, Proxy: not ProxyKind.Forwarding };

    /// <summary>The plans that are in force so far.</summary>
    public IEnumerable<ServicePlan> Plans
    {
        get
        {
            var bound = _settled ?? (_declared is { IsValueCreated: true } ? _declared.Value : null);
            var declared = bound?.Plan ?? (DeclaredPlan is { Problems: [] } ? DeclaredPlan : null);
            var met = (_met?.Values ?? []).Where(binding => binding.IsValueCreated).Select(binding => binding.Value.Plan);
            return declared is null ? met : met.Prepend(declared);
        }
    }

    /// <summary>The marked class behind a registration's declared type, if that tells.</summary>
    public static Type? DeclaredClassOf(Type declared, InterceptedContainer container) =>
        declared.IsAbstract || ProxyType.Find(declared) is not null ? null : container.MarkedClassOf(declared);

    /// <summary>Fixes the plan for the declared class, once the whole container has been checked.</summary>
    public void Settle(ProxyBinding binding) => _settled = binding;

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

        return constructed.Contains(plan.Type) || _container.Adapter.FindAll(plan.Type).Any(other => other.ProvidedBy == ProvidedBy.Type);
    }

    /// <summary>The quick answer for a factory that keeps making the same unmarked class.</summary>
    public bool IsKnownToBePlain(object instance) => instance.GetType() == _lastPlain;

    /// <summary>How to intercept an object that the registration has made. Null if it is unmarked, or is intercepted already.</summary>
    /// <exception cref="InterceptionException">Its class has a problem.</exception>
    public ProxyBinding? BindingFor(object instance, IScopeAdapter scope)
    {
        if (_container.FinishedObjects.VerifyIfIntercepted(instance, scope))
        {
            NoteHandedOn(instance, scope);
            return null;
        }

        if (BindingForClassOf(instance) is { Plan.Proxy: ProxyKind.Forwarding or ProxyKind.Woven } binding)
        {
            return binding;
        }

        // One type of Castle proxy can have targets of many classes, and a collectible type must not be held on to.
        var type = instance.GetType();
        _lastPlain = type.IsCollectible || CastleProxies.IsProxyType(type) ? _lastPlain : type;
        return null;
    }

    /// <summary>What makes the object's forwarding proxy, before there is a scope to ask. Null if it needs none.</summary>
    public ProxyFactory? ProxyFactoryFor(object instance) =>
        ProxyType.Find(CastleProxies.Innermost(instance).GetType()) is null && BindingForClassOf(instance) is { Plan.Proxy: ProxyKind.Forwarding } binding
            ? binding.Factory
            : null;

    // The factory may have had the object made for this occasion: by ActivatorUtilities with arguments of its own, or for its key.
    private void NoteHandedOn(object instance, IScopeAdapter scope)
    {
        var mayBeItsOwn = scope.ServiceKey is not null || Attachment.Of(instance) is { MayBeShared: false, Origin: not { IsHandedOn: true } };
        if (mayBeItsOwn && FinishedObjects.ReceiversOf(instance) is [{ Origin: not { IsHandedOn: true } } first, ..] receivers)
        {
            var origin = Origin.For(scope.ServiceKey).After(first.Origin);
            receivers.ForEach(receiver => receiver.Origin = origin);
        }
    }

    private ProxyBinding? BindingForClassOf(object instance)
    {
        var runtime = instance.GetType();
        var target = CastleProxies.Innermost(instance);
        var innermost = target.GetType();
        if (innermost != _lastChecked)
        {
            CheckProduct(innermost);
        }

        // A proxy around hooks that are in use would run each marker twice.
        var prefersHooks = Attachment.Of(target) is not null;
        var isAsDeclared = innermost == runtime
            && runtime == DeclaredPlan?.Registered.RuntimeType
            && DeclaredPlan.Proxy != ProxyKind.Subclass
            && (!prefersHooks || DeclaredPlan.Registered.Hooks == HookUse.Everywhere);
        var binding = isAsDeclared ? DeclaredBinding : BindingForOther(runtime, innermost, prefersHooks);
        binding?.ThrowIfFailed();
        return binding;
    }

    private void CheckProduct(Type type)
    {
        var setup = _container.Setup;
        setup.WarnOrThrow(setup.Checks.SelectMany(check => check.OfProduct(type, Registration, _container)));
        _lastChecked = type.IsCollectible ? null : type;
    }

    private ProxyBinding? BindingForOther(Type runtime, Type innermost, bool prefersHooks)
    {
        if (_container.MarkedClassOf(innermost) is not { } real)
        {
            return null;
        }

        var met = LazyInitializer.EnsureInitialized(ref _met, () => new(concurrencyLevel: 1, capacity: 1));
        return met.GetOrAdd((runtime, real, prefersHooks), static (key, service) => new(() => service.Bind(key)), this).Value;
    }

    private ProxyBinding Bind((Type Runtime, Type Real, bool PrefersHooks) made) =>
        _container.BindLate(PlanFor(made.Real, made.Runtime, isConstructed: false, made.PrefersHooks), Registration, Origin);

    private ServicePlan PlanFor(Type real, Type runtime, bool isConstructed, bool prefersHooks = false) =>
        _container.Planner.Plan(real, new RegistrationShape(runtime, isConstructed, Registration.Services)
        {
            IsOwned = _isOwned,
            IsConstructedByType = isConstructed && _container.ConstructsProxiesByType,
            PrefersHooks = prefersHooks,
        });
}
