using System.Collections.Concurrent;
using Autofac;
using Autofac.Core;
using Autofac.Core.Activators.Reflection;
using Autofac.Core.Resolving.Middleware;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>Interception for one registration: its plans, and the middleware that carries them out.</summary>
internal sealed class RegistrationHook
{
    private readonly RegistryScan _scan;
    private readonly Type[] _services;
    private readonly bool _isOwned;
    private readonly Lazy<ProxyBinding>? _expected;
    private ConcurrentDictionary<(Type Runtime, Type Real), Lazy<ProxyBinding>>? _met;
    private ProxyBinding? _settled;
    private Type? _checked;

    private RegistrationHook(RegistryScan scan, IComponentRegistration registration, Type[] services, bool isOwned, ServicePlan? expected)
    {
        _scan = scan;
        _services = services;
        _isOwned = isOwned;
        Registration = registration;
        Expected = expected;
        _expected = expected is null ? null : new(() => _settled ?? scan.BindLate(expected, registration));
    }

    public IComponentRegistration Registration { get; }

    /// <summary>The plan for the class that the registration declares, before its components are checked.</summary>
    public ServicePlan? Expected { get; }

    /// <summary>The plans that are in force: for the declared class, and for those that a factory has made so far.</summary>
    public IEnumerable<ServicePlan> Plans =>
        (_met?.Values ?? []).Where(met => met.IsValueCreated).Select(met => met.Value.Plan)
            .Prepend(_settled?.Plan ?? (_expected is { IsValueCreated: true } ? _expected.Value.Plan : Expected is { Problems: [] } ? Expected : null))
            .OfType<ServicePlan>();

    /// <summary>Adds what the registration needs to its pipeline. Null if it needs nothing and there is nothing to tell.</summary>
    public static RegistrationHook? Install(RegistryScan scan, IComponentRegistration registration, IResolvePipelineBuilder pipeline, bool isLate)
    {
        var planner = scan.Setup.Planner;
        var declared = registration.Activator.LimitType;
        var source = Registrations.SourceOf(registration);
        var proxy = ProxyType.Find(declared);
        if (proxy is not null && source == ProvidedBy.Type)
        {
            scan.Reuse.AddProxyType(proxy, pipeline, isLate);
        }

        var real = proxy is null && !declared.IsAbstract ? RealClass(planner, declared) : null;
        var mayBeOther = Handles(pipeline, ResolveEventType.OnActivating) || source switch
        {
            ProvidedBy.Factory => proxy is not null || (!declared.IsSealed && !IsAutofacRelationship(declared)),
            ProvidedBy.Instance => proxy is not null || CastleProxies.IsProxyType(declared),
            _ => false,
        };
        if (real is null && !mayBeOther)
        {
            return null;
        }

        var services = Registrations.TypesOf(registration.Services);
        var isOwned = registration.Ownership == InstanceOwnership.OwnedByLifetimeScope || Handles(pipeline, ResolveEventType.OnRelease);
        var expected = real is null ? null : planner.Plan(real, new RegistrationShape(declared, source == ProvidedBy.Type, services) { IsOwned = isOwned });
        var hook = new RegistrationHook(scan, registration, services, isOwned, expected);
        hook.AddMiddleware(pipeline, mayBeOther, isLate);
        return hook;
    }

    /// <summary>Fixes the plan for the declared class, once the whole registry has been checked.</summary>
    public void Settle(ProxyBinding binding) => _settled = binding;

    /// <summary>
    /// Whether its problems have to wait. <c>c => c.Resolve&lt;Foo&gt;()</c> needs no proxy of its own, and whether a
    /// factory is of that kind shows only when it runs.
    /// </summary>
    /// <param name="constructed">The marked classes that the registry constructs, and gives out as themselves.</param>
    public bool MayHandOn(HashSet<Type> constructed) =>
        Registrations.SourceOf(Registration) == ProvidedBy.Factory
        && Expected is { Problems.Count: > 0 } plan
        && (constructed.Contains(plan.Type)
            || _scan.Tracker.RegistrationsFor(new TypedService(plan.Type)).Any(other => Registrations.SourceOf(Registrations.Original(other)) == ProvidedBy.Type));

    /// <summary>The class whose markers count for an object of the type, or null if it has none.</summary>
    private static Type? RealClass(Planner planner, Type type)
    {
        // A mock of a marked interface derives from a class of the mocking library, which says nothing.
        var proxied = CastleProxies.ProxiedClass(type);
        return planner.IsRelevant(proxied) ? proxied : proxied != type && MarkerSearch.IsMarked(type) && planner.IsRelevant(type) ? type : null;
    }

    private static bool Handles(IResolvePipelineBuilder pipeline, ResolveEventType type) =>
        pipeline.Middleware.Any(middleware => middleware is CoreEventMiddleware handler && handler.EventType == type);

    // Autofac makes these itself, around a service that has its own registration.
    private static bool IsAutofacRelationship(Type type) =>
        type.Assembly == typeof(ContainerBuilder).Assembly && type != typeof(IStartable) || type.Namespace == "System" && type.Name.StartsWith("Lazy`", StringComparison.Ordinal);

    private void AddMiddleware(IResolvePipelineBuilder pipeline, bool mayBeOther, bool isLate)
    {
        var isConstructed = Expected is { Registered.IsConstructed: true };
        if (isLate && isConstructed && (Expected!.Problems.Count > 0 || Expected.ComponentSteps.Any()))
        {
            pipeline.Use(nameof(InterceptionException), PipelinePhase.RegistrationPipelineStart, (context, next) =>
            {
                _expected!.Value.ThrowIfFailed();
                next(context);
            });
        }

        if (Expected is not null && Registration.Activator is ReflectionActivator activator)
        {
            AddSubclass(pipeline, activator, Expected, isLate);
        }

        if (mayBeOther || Expected is { Proxy: ProxyKind.Forwarding } || (Expected is { Problems.Count: > 0 } && !isConstructed))
        {
            var forwarding = new ForwardingActivation(_scan.Reuse.VerifyIfProxy, BindingFor, Handles(pipeline, ResolveEventType.OnRelease));
            pipeline.Use(forwarding, MiddlewareInsertionMode.StartOfPhase);
            if (_services.Contains(typeof(IStartable)))
            {
                forwarding.CoverStart(pipeline);
            }
        }
    }

    // An activator constructs one type, so registrations that share it must agree on the plan. Those of AnyKey on Autofac 8 do.
    private void AddSubclass(IResolvePipelineBuilder pipeline, ReflectionActivator activator, ServicePlan plan, bool isLate)
    {
        var earlier = SubclassActivation.Of(activator);
        if (earlier is null ? plan.Proxy == ProxyKind.Subclass && _scan.Setup.Seen.PipelinesOf(activator).Skip(1).Any() : earlier.Plan != plan)
        {
            _scan.Reuse.AddSharedActivator(plan.Type, pipeline, isLate);
        }
        else if (plan.Proxy == ProxyKind.Subclass)
        {
            pipeline.Use(earlier ?? new SubclassActivation(activator, plan, _expected!));
            PrivateSetterInjection.AddTo(pipeline, activator.LimitType);
        }
    }

    private ProxyBinding? BindingFor(object instance)
    {
        var runtime = instance.GetType();
        var innermost = CastleProxies.Innermost(instance).GetType();
        if (innermost != _checked)
        {
            _scan.CheckProduct(CastleProxies.ProxiedClass(innermost), Registration);
            _checked = innermost.IsCollectible ? null : innermost;
        }

        if (innermost == runtime && runtime == Expected?.Registered.RuntimeType && Expected.Proxy != ProxyKind.Subclass)
        {
            return _expected!.Value;
        }

        return RealClass(_scan.Setup.Planner, innermost) is { } real
            ? LazyInitializer.EnsureInitialized(ref _met, () => new(concurrencyLevel: 1, capacity: 1))
                .GetOrAdd((runtime, real), static (key, hook) => new(() => hook.Bind(key.Runtime, key.Real)), this).Value
            : null;
    }

    private ProxyBinding Bind(Type runtime, Type real) =>
        _scan.BindLate(_scan.Setup.Planner.Plan(real, new RegistrationShape(runtime, IsConstructed: false, _services) { IsOwned = _isOwned }), Registration);
}
