namespace Interception;

/// <summary>One registration of a class.</summary>
public sealed class DiscoveredClass
{
    private readonly Planner _planner;
    private readonly Func<IServiceProvider, object> _resolve;

    internal DiscoveredClass(Type type, Planner planner, Func<IServiceProvider, object> resolve)
    {
        Type = type;
        _planner = planner;
        _resolve = resolve;
    }

    /// <summary>The class's name, without its namespace.</summary>
    public string Name => Names.Short(Type);

    /// <summary>
    /// The real class. For a factory it is the declared type, and for an open generic the definition.
    /// </summary>
    public Type Type { get; }

    /// <summary>The types that it is exposed as, with or without a key.</summary>
    public IReadOnlyList<Type> Services { get; internal init; } = [];

    /// <summary>Where its instances come from.</summary>
    public ProvidedBy ProvidedBy { get; internal init; }

    /// <summary>How widely an instance is shared.</summary>
    public Lifetime Lifetime { get; internal init; }

    /// <summary>The feature module that registered it, or null if it was registered outside any.</summary>
    public DiscoveredModule? Module { get; internal init; }

    /// <summary>The class's effective attributes.</summary>
    public Metadata Metadata => _planner.MetadataOf(Type).Class.Metadata;

    /// <summary>
    /// The methods that a marker on the class would cover, and those marked <see cref="NoInterceptAttribute"/>.
    /// </summary>
    public IReadOnlyList<DiscoveredMethod> Methods => field ??=
    [
        .. _planner.MetadataOf(Type).Methods
            .Where(method => method.Method.LeftOutBecause is null)
            .Select(method => new DiscoveredMethod(this, method)),
    ];

    internal bool IsController { get; init; }

    /// <summary>
    /// Whether this entry stands for <see cref="Module"/> itself, which is neither a provider nor a controller.
    /// </summary>
    internal bool IsModule { get; init; }

    /// <summary>The module that registered it, which may also be a plain one that a feature module imports.</summary>
    internal Type? RegisteredBy { get; init; }

    /// <summary>
    /// Gets an instance from this very registration, also when it is keyed or not the default. It is intercepted and
    /// shared as usual, but not wrapped in decorators.
    /// </summary>
    /// <param name="services">The scope to get it from.</param>
    /// <exception cref="InvalidOperationException">The class is an open generic.</exception>
    public object Resolve(IServiceProvider services)
    {
        ArgumentNullException.ThrowIfNull(services);
        return Type.IsGenericTypeDefinition
            ? throw new InvalidOperationException(
                $"{Names.Full(Type)} is an open generic. Resolve one of its closed forms from the container.")
            : _resolve(services);
    }

    /// <summary>The class's full name.</summary>
    public override string ToString() => Names.Full(Type);
}
