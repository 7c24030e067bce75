using Autofac.Core;

namespace Interception.Autofac;

/// <summary>A feature module in one container, or a plain Autofac module that was imported.</summary>
internal sealed class LoadedModule
{
    private readonly ModuleSet _set;

    public LoadedModule(IModule instance, Metadata metadata, ModuleSet set)
    {
        _set = set;
        Instance = instance;
        Metadata = metadata;
        if (IsFeature)
        {
            var importedFeatures = Imports.Select(module => module.Discovered).OfType<DiscoveredModule>();
            Discovered = new(Type, metadata, importedFeatures, Reach().Select(module => module.Type));
        }
    }

    public IModule Instance { get; }

    public Type Type => Instance.GetType();

    public string Name => Names.Short(Type);

    public Metadata Metadata { get; }

    public bool IsFeature => Instance is IFeatureModule;

    public bool IsGlobal => Metadata.Has<GlobalAttribute>();

    /// <summary>Null for a plain module.</summary>
    public DiscoveredModule? Discovered { get; }

    /// <summary>What it imports directly. One that takes settings may be registered later, or never.</summary>
    public List<Type> ImportedTypes { get; } = [];

    public IEnumerable<LoadedModule> Imports => ImportedTypes.Distinct().Select(_set.Find).OfType<LoadedModule>();

    /// <summary>The given modules and all that they import, each after its imports.</summary>
    public static List<LoadedModule> ImportsFirst(IEnumerable<LoadedModule> modules) => Graph.PostOrder(modules, module => module.Imports);

    /// <summary>Itself and all that it imports, directly or not, as they are when the sequence is read.</summary>
    public IEnumerable<LoadedModule> Reach()
    {
        foreach (var module in ImportsFirst([this]))
        {
            yield return module;
        }
    }
}
