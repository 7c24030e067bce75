namespace Interception;

/// <summary>A feature module of the container.</summary>
public sealed class DiscoveredModule
{
    private readonly IEnumerable<DiscoveredModule> _imports;

    // The two sequences are read only once the container is built, since a module may be registered after its importer.
    internal DiscoveredModule(
        Type type, Metadata metadata, IEnumerable<DiscoveredModule> imports, IEnumerable<Type> reach)
    {
        Type = type;
        Metadata = metadata;
        _imports = imports;
        Reach = reach;
    }

    /// <summary>The module's name, without its namespace.</summary>
    public string Name => Names.Short(Type);

    /// <summary>The module's class.</summary>
    public Type Type { get; }

    /// <summary>
    /// The module's attributes: declared, inherited and expanded from composites. Rules do not apply to modules.
    /// </summary>
    public Metadata Metadata { get; }

    /// <summary>The feature modules that it imports directly, by name or by a glob.</summary>
    public IReadOnlyList<DiscoveredModule> Imports => field ??= [.. _imports];

    /// <summary>This module, and the modules of any kind that it imports, directly or not.</summary>
    internal IEnumerable<Type> Reach { get; }

    /// <summary>The module's full name.</summary>
    public override string ToString() => Names.Full(Type);

    /// <summary>
    /// Whether the type derives from the base class of feature modules, which lies in a container's package.
    /// </summary>
    internal static bool IsModuleClass(Type type) =>
        Types.Hierarchy(type).Any(level => level.Name == "FeatureModule" && Framework.IsThisLibrary(level));
}
