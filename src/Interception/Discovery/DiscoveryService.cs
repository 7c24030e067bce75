using System.Collections.Concurrent;

namespace Interception;

/// <summary>Answers queries over a fixed list of classes, each query once.</summary>
/// <param name="classes">The modules, providers and controllers.</param>
/// <param name="whole">The container's own service, when this one is a part of it.</param>
internal sealed class DiscoveryService(IReadOnlyList<DiscoveredClass> classes, DiscoveryService? whole = null)
    : IDiscoveryService
{
    private readonly ConcurrentDictionary<(Type Module, bool IncludeImports), DiscoveryService> _parts = new();
    private readonly ConcurrentDictionary<(Type Result, bool OfControllers), object> _results = new();

    public IReadOnlyList<DiscoveredModule> Modules { get; } =
        [.. classes.Where(found => found.IsModule).Select(found => found.Module!)];

    public IReadOnlyList<DiscoveredClass> Providers { get; } =
        [.. classes.Where(found => !found.IsController && !found.IsModule)];

    public IReadOnlyList<DiscoveredClass> Controllers { get; } = [.. classes.Where(found => found.IsController)];

    public IReadOnlyList<ClassWith<TAttribute>> ProvidersWith<TAttribute>()
        where TAttribute : class => Query(ofControllers: false, ClassMatches<TAttribute>);

    public IReadOnlyList<ClassWith<TAttribute>> ControllersWith<TAttribute>()
        where TAttribute : class => Query(ofControllers: true, ClassMatches<TAttribute>);

    public IReadOnlyList<MethodWith<TAttribute>> ProviderMethodsWith<TAttribute>()
        where TAttribute : class => Query(ofControllers: false, MethodMatches<TAttribute>);

    public IReadOnlyList<MethodWith<TAttribute>> ControllerMethodsWith<TAttribute>()
        where TAttribute : class => Query(ofControllers: true, MethodMatches<TAttribute>);

    public IDiscoveryService In<TModule>(bool includeImports = true)
        where TModule : class =>
            _parts.GetOrAdd((typeof(TModule), includeImports), key => PartFor(key.Module, key.IncludeImports));

    public IDiscoveryService Where(Func<DiscoveredClass, bool> predicate)
    {
        ArgumentNullException.ThrowIfNull(predicate);
        return Part(found => found.IsModule || predicate(found));
    }

    private static IEnumerable<ClassWith<TAttribute>> ClassMatches<TAttribute>(DiscoveredClass found)
        where TAttribute : class =>
            InForce<TAttribute>(found.Metadata).Select(attribute => new ClassWith<TAttribute>(found, attribute));

    private static IEnumerable<MethodWith<TAttribute>> MethodMatches<TAttribute>(DiscoveredClass found)
        where TAttribute : class =>
        from method in found.Methods
        from attribute in InForce<TAttribute>(method.Metadata)
        select new MethodWith<TAttribute>(method, attribute);

    private static IEnumerable<TAttribute> InForce<TAttribute>(Metadata metadata)
        where TAttribute : class => metadata.InForce<TAttribute>().Select(entry => (TAttribute)(object)entry.Attribute);

    private DiscoveryService Part(Func<DiscoveredClass, bool> predicate) =>
        new([.. classes.Where(predicate)], whole ?? this);

    private DiscoveryService PartFor(Type type, bool includeImports)
    {
        var known = (whole ?? this).Modules;
        if (known.FirstOrDefault(candidate => candidate.Type == type) is not { } module)
        {
            var names = known.Count == 0 ? "none" : string.Join(", ", known.Select(other => other.Name));
            throw new InvalidOperationException(
                $"{Names.Full(type)} is not a feature module of this container, which has {names}. "
                + "Register or import it, and derive it from FeatureModule.");
        }

        var covered = includeImports ? module.Reach.ToHashSet() : [type];
        return Part(found => found.RegisteredBy is { } owner && covered.Contains(owner));
    }

    private IReadOnlyList<TResult> Query<TResult>(
        bool ofControllers, Func<DiscoveredClass, IEnumerable<TResult>> matches) =>
        (IReadOnlyList<TResult>)_results.GetOrAdd(
            (typeof(TResult), ofControllers),
            _ => (ofControllers ? Controllers : Providers).SelectMany(matches).ToArray().AsReadOnly());
}
