using System.Collections.Concurrent;

namespace Interception;

/// <summary>
/// The core's side of one container, or of a scope with registrations of its own. An adapter calls <see cref="Track"/>
/// for each registration that may make a marked object, <see cref="Verify"/> before anything is constructed, and
/// <see cref="Start"/> once it can resolve.
/// </summary>
internal sealed class InterceptedContainer(
    IContainerAdapter adapter, ContainerSetup setup, InterceptedContainer? parent)
{
    private readonly ConcurrentQueue<(int Place, InterceptedService Service)> _services = new();
    private readonly List<ServicePlan> _openGenerics = [];
    private SelfAttachingObjects? _selfAttaching;

    public IContainerAdapter Adapter => adapter;

    public ContainerSetup Setup => setup;

    public Planner Planner => setup.Planner;

    public InterceptedContainer? Parent => parent;

    /// <inheritdoc cref="RegistrationShape.IsConstructedByType"/>
    public bool ConstructsProxiesByType { get; init; }

    /// <summary>The container's own scope. Null until it has started, and for a child scope.</summary>
    public IScopeAdapter? Root { get; private set; }

    public RegistrationIds RegistrationIds =>
        LazyInitializer.EnsureInitialized(ref field, () => new(adapter, isChildScope: parent is not null));

    public FinishedObjects FinishedObjects { get; } = new(setup);

    public SelfAttachingObjects SelfAttaching => LazyInitializer.EnsureInitialized(ref _selfAttaching, () => new(this));

    public IDiscoveryService Discovery =>
        LazyInitializer.EnsureInitialized(ref field, () => new DiscoveryService([.. Catalog.ClassesOf(this)]));

    /// <summary>The plan so far. A factory's classes join it as they turn up.</summary>
    public InterceptionPlan Plan => new([.. Plans]);

    /// <summary>The words for how a class puts off resolving a service.</summary>
    public string HowToDefer =>
        CanSupply(typeof(Lazy<IScopeAdapter>))
            ? "take it as a Lazy<T>"
            : "get it from an IServiceProvider when it needs it";

    private IEnumerable<InterceptedService> Services =>
        _services.OrderBy(tracked => tracked.Place).Select(tracked => tracked.Service);

    private IEnumerable<ServicePlan> Plans =>
        [
            .. parent?.Plans ?? [],
            .. _openGenerics,
            .. Services.SelectMany(service => service.Plans),
            .. _selfAttaching?.Plans ?? [],
        ];

    /// <summary>
    /// The start-up report: checks what shows only in the running container, and logs the warnings and the plan.
    /// </summary>
    public void Start(IScopeAdapter root)
    {
        Root = root;
        setup.WarnOrThrow(setup.Checks.SelectMany(check => check.OfApplication(root)));
        setup.Log.Open(root, Plan);
    }

    public bool CanSupply(Type service) => adapter.Find(service) is not null;

    /// <summary>
    /// A woven class of the type, or derived from it, of which an object has been attached. Null if there is none.
    /// </summary>
    public Type? AttachedClassOf(Type type) => Plans
        .Where(plan => plan.Type.IsAssignableTo(type))
        .FirstOrDefault(plan => setup.RunnableFor(plan) is { Proxies: null, Attacher.HasAttached: true })?.Type;

    /// <summary>
    /// Whether a factory declares a type that objects of the class have, and so may be the one that makes them.
    /// </summary>
    public bool FactoryMayMake(Type type) =>
        parent?.FactoryMayMake(type) == true
        || adapter.Registrations.Any(registration =>
            registration.ProvidedBy == ProvidedBy.Factory && registration.Class.IsAssignableFrom(type));

    /// <summary>The class whose markers count for an object of the type, or null if it has none.</summary>
    public Type? MarkedClassOf(Type type)
    {
        var proxied = CastleProxies.ProxiedClass(type);
        if (Planner.IsRelevant(proxied))
        {
            return proxied;
        }

        // A mock of a marked interface derives from a class of the mocking library, which says nothing.
        return proxied != type && MarkerSearch.IsMarked(type) && Planner.IsRelevant(type) ? type : null;
    }

    /// <param name="registration">The registration.</param>
    /// <param name="isOwned">Whether the container disposes its objects, or hands them to a release handler.</param>
    /// <param name="place">Its place among the registrations, for the order of the plan and the problems.</param>
    public InterceptedService Track(Registration registration, bool isOwned, int place)
    {
        var service = new InterceptedService(this, registration, isOwned);
        _services.Enqueue((place, service));
        return service;
    }

    /// <summary>Checks everything that is known, and throws all problems together.</summary>
    /// <param name="found">The problems that the adapter has found itself.</param>
    public void Verify(IEnumerable<InterceptionProblem> found)
    {
        var problems = found.ToList();
        var declared = Services.Where(service => service.DeclaredPlan is not null).ToList();
        var constructed = declared
            .Where(service => service.IsConstructedAsItself)
            .Select(service => service.DeclaredPlan!.Type)
            .ToHashSet();
        var bindings = new List<ServiceBinding>();
        foreach (var service in declared.Where(service => !service.MayHandOn(constructed)))
        {
            var plan = Checked(service.DeclaredPlan!, service.Registration, problems);
            var binding = new ServiceBinding(plan, failures: [], setup, service.Identity);
            service.Settle(binding);
            bindings.Add(binding);
        }

        var generics = adapter.Registrations.Where(candidate => candidate.DeclaredType.IsGenericTypeDefinition);
        foreach (var generic in generics)
        {
            if (PlanToConstruct(generic) is { } plan)
            {
                _openGenerics.Add(Checked(plan, generic, problems));
            }
        }

        setup.WarnOrThrow(problems.Concat(setup.Checks.SelectMany(check => check.OfContainer(this))));
        if (!Platform.IsTrimmed && setup.Options.PrecompileProxies)
        {
            Parallel.ForEach(bindings, binding => setup.RunnableFor(binding.Plan).Proxies?.Precompile());
        }
    }

    /// <summary>
    /// The plan for a registration whose class the container constructs. Null if that class is unmarked.
    /// </summary>
    public ServicePlan? PlanToConstruct(Registration registration)
    {
        var type = registration.DeclaredType;
        var shape = new RegistrationShape(type, IsConstructed: true, registration.Services)
        {
            IsConstructedByType = ConstructsProxiesByType,
        };
        return Planner.IsRelevant(type) ? setup.PlanFor(type, shape) : null;
    }

    /// <summary>
    /// Checks a plan that <see cref="Verify"/> did not know. Its problems are logged now, or fail each resolve.
    /// </summary>
    public ServiceBinding BindLate(
        ServicePlan plan, Registration registration, RegistrationIdentity.OfRegistration? identity)
    {
        var problems = new List<InterceptionProblem>();
        return new ServiceBinding(Checked(plan, registration, problems), setup.WarnOrReturn(problems), setup, identity);
    }

    private ServicePlan Checked(ServicePlan plan, Registration registration, List<InterceptionProblem> problems)
    {
        var service = new PlannedService(plan, registration, this);
        problems.AddRange(plan.Problems);
        foreach (var check in setup.Checks)
        {
            problems.AddRange(check.OfService(service));
        }

        return service.Plan;
    }
}
