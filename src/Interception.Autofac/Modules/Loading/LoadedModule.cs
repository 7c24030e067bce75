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
            Discovered = new(Type, metadata, importedFeatures, SelfAndAllImports().Select(module => module.Type));
        }
    }

    public IModule Instance { get; }

    public Type Type => Instance.GetType();

    public string Name => Names.Short(Type);

    public Metadata Metadata { get; }

    public bool IsFeature => Instance is IFeatureModule;

    public bool IsGlobal => Metadata.Has<GlobalAttribute>();

    /// <summary>The module as discovery shows it. Null for a plain Autofac module.</summary>
    public DiscoveredModule? Discovered { get; }

    /// <summary>
    /// The modules that it imports directly. One whose constructor takes arguments may be registered later, or never.
    /// </summary>
    public List<Type> ImportedTypes { get; } = [];

    public IEnumerable<LoadedModule> Imports => ImportedTypes.Distinct().Select(_set.Find).OfType<LoadedModule>();

    /// <summary>The given modules and all that they import, each after its imports.</summary>
    public static List<LoadedModule> ImportsFirst(IEnumerable<LoadedModule> modules) =>
        Graph.PostOrder(modules, module => module.Imports);

    /// <summary>
    /// This module and all that it imports, directly or not. They are looked up only when the sequence is read.
    /// </summary>
    public IEnumerable<LoadedModule> SelfAndAllImports()
    {
        foreach (var module in ImportsFirst([this]))
        {
            yield return module;
        }
    }
}
