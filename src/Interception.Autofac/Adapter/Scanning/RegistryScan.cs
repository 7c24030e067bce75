using Autofac.Core;
using Autofac.Core.Registration;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// Follows one registry: the container's, or that of a child scope with registrations of its own. Autofac builds the
/// pipelines of all registrations in a row, after the last module has run and before anything starts. Each gets its
/// middleware in its turn, and at the last one they are verified together. What turns up later is checked at its first
/// resolve.
/// </summary>
internal sealed class RegistryScan
{
    private static readonly string Key = typeof(RegistryScan).FullName!;

    private readonly IComponentRegistryBuilder _builder;
    private readonly List<IComponentRegistration> _own = [];
    private int _added;
    private int _built;
    private bool _isVerified;

    private RegistryScan(IComponentRegistryBuilder builder, RegistryScan? parent)
    {
        _builder = builder;
        Parent = parent;
        Seen = parent?.Seen ?? new();
        Adapter = new(this);
        Reuse = new(this);
    }

    public RegistryScan? Parent { get; }

    public AutofacAdapter Adapter { get; }

    public SeenRegistrations Seen { get; }

    public ReuseCheck Reuse { get; }

    /// <summary>Answers queries, also while the registry is being built.</summary>
    public IComponentRegistryServices Registry => field ??= RegistryQueries.Of(_builder);

    /// <summary>
    /// Read it only once the registry <see cref="IsComplete"/>: until then, a module may give it a set-up of its own.
    /// </summary>
    public InterceptedContainer Container => field ??= new(Adapter, CompleteSetup(), Parent?.Container);

    /// <summary>Whether the last registration has been made.</summary>
    public bool IsComplete => _isVerified || _built > 0;

    /// <summary>
    /// The registrations that were made for this registry, without those that sources supply on demand.
    /// </summary>
    public IReadOnlyList<IComponentRegistration> Own => _own;

    public static RegistryScan Of(IComponentRegistryBuilder builder)
    {
        var inherited = Find(builder.Properties);
        if (inherited?._builder.Properties == builder.Properties)
        {
            return inherited;
        }

        var scan = new RegistryScan(builder, inherited);
        builder.Properties[Key] = scan;
        return scan;
    }

    /// <summary>The scan of a registry that has interception.</summary>
    public static RegistryScan Of(IComponentRegistry registry) => Find(registry)!;

    public static RegistryScan Of(InterceptedContainer container) => ((AutofacAdapter)container.Adapter).Scan;

    public static RegistryScan? Find(IComponentRegistry registry) => Find(registry.Properties);

    public void Add(IComponentRegistration registration)
    {
        if (RegistrationKinds.IsFromParent(registration))
        {
            // A scope that is opened while the container starts is not announced, and may have sources but no
            // registration.
            if (_own.Count == 0)
            {
                Finish();
            }

            return;
        }

        // What a source makes is added twice: by its watcher, and when Autofac announces it.
        var isLate = IsComplete;
        if (isLate && Seen.SetupOf(registration) == Container.Setup)
        {
            return;
        }

        if (!TryAddMiddlewareWhenBuilt(registration, isLate))
        {
            Reuse.AddBuilt(registration, isLate);
        }
        else if (!isLate)
        {
            _own.Add(registration);
            DecoratorConditions.LookThroughProxies(registration.Services);
        }
    }

    /// <summary>Verifies the registry, unless that has been done.</summary>
    public void Finish()
    {
        if (_isVerified)
        {
            return;
        }

        _isVerified = true;
        WatchedSource.WatchAll(Registry, Add);
        var decorators = AutofacInternals.GenericDecoratorsOf(Registry).ToList();
        if (decorators.Count > 0)
        {
            _builder.AddServiceMiddlewareSource(new GenericDecoratorScan(this));
            decorators.ForEach(decorator => DecoratorConditions.LookThroughProxies(decorator.Data.Services));
        }

        Container.Verify(Reuse.Problems);
    }

    private static RegistryScan? Find(IDictionary<string, object?> properties) =>
        properties.TryGetValue(Key, out var found) ? (RegistryScan?)found : null;

    // Runs the calls of ConfigureInterception, which reach Autofac as registrations.
    private ContainerSetup CompleteSetup()
    {
        foreach (var registration in _own)
        {
            if (registration.Activator.LimitType == typeof(OptionsCallback)
                && registration.Services
                    .OfType<KeyedService>()
                    .FirstOrDefault()?.ServiceKey is OptionsCallback callback)
            {
                callback.Run(SetupProperty.OwnedBy(_builder.Properties).Options);
            }
        }

        return SetupProperty.Find(_builder.Properties)!;
    }

    // False if its pipeline is built already. The place is taken now, since Autofac 8.0 builds pipelines in another
    // order.
    private bool TryAddMiddlewareWhenBuilt(IComponentRegistration registration, bool isLate)
    {
        var place = Interlocked.Increment(ref _added);
        try
        {
            registration.PipelineBuilding += (_, pipeline) => AddMiddleware(registration, pipeline, place, isLate);
            return true;
        }
        catch (InvalidOperationException)
        {
            return false;
        }
    }

    private void AddMiddleware(
        IComponentRegistration registration, IResolvePipelineBuilder pipeline, int place, bool isLate)
    {
        if (Seen.Add(registration, pipeline, Container.Setup))
        {
            new MiddlewareInstaller(this, registration, pipeline, isLate).Install(place);
        }

        if (!isLate && ++_built == _own.Count)
        {
            Finish();
        }
    }
}
