using System.Runtime.CompilerServices;
using Autofac.Core;

namespace Interception.Autofac;

/// <summary>
/// What one container has of the library. It lives in the builder's properties, which modules share and child scopes
/// inherit. A child scope that sets up interception again gets one of its own, starting from its parent's options.
/// </summary>
internal sealed class ContainerSetup
{
    private static readonly string Key = typeof(ContainerSetup).FullName!;

    private readonly IDictionary<string, object?> _properties;
    private readonly ConditionalWeakTable<ServicePlan, ProxyFactory> _factories = [];

    private ContainerSetup(IDictionary<string, object?> properties, ContainerSetup? parent)
    {
        _properties = properties;
        Options = parent?.Options.Copy() ?? new InterceptionOptions();
        Log = parent?.Log ?? new ContainerLog();
        Seen = parent?.Seen ?? new();
        Checks.AddRange(parent?.Checks ?? []);
        ProductChecks.AddRange(parent?.ProductChecks ?? []);
    }

    public InterceptionOptions Options { get; }

    public ContainerLog Log { get; }

    public SeenRegistrations Seen { get; }

    /// <summary>Further checks of the finished registrations, whose problems join the markers' in one exception.</summary>
    public List<Func<RegistryScan, IEnumerable<InterceptionProblem>>> Checks { get; } = [];

    /// <summary>Checks of a class that shows only when a registration has made an object of it.</summary>
    public List<Func<Type, IComponentRegistration, RegistryScan, InterceptionProblem?>> ProductChecks { get; } = [];

    /// <summary>Made when the first pipeline is built, by which time every module has added its rules.</summary>
    public Planner Planner => LazyInitializer.EnsureInitialized(ref field, () => new Planner([.. Options.Rules]));

    public static ContainerSetup? Find(IDictionary<string, object?> properties) => properties.TryGetValue(Key, out var found) ? (ContainerSetup?)found : null;

    /// <summary>The set-up of that very builder, which is added if there is only an enclosing scope's, or none.</summary>
    public static ContainerSetup OwnedBy(IDictionary<string, object?> properties)
    {
        var inherited = Find(properties);
        return inherited?._properties == properties ? inherited : (ContainerSetup)(properties[Key] = new ContainerSetup(properties, inherited));
    }

    /// <summary>One factory for each plan, so that child scopes with registrations of their own share its chains.</summary>
    public ProxyFactory FactoryFor(ServicePlan plan) => _factories.GetOrAdd(plan, static key => new ProxyFactory(key));
}
