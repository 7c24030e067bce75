using System.Reflection;
using Autofac;
using Autofac.Core;
using Autofac.Core.Registration;

namespace Interception.Autofac;

/// <summary>
/// Loads modules into one registry: each once, and after its imports. It lives in the registry's properties.
/// </summary>
internal sealed class ModuleLoader
{
    private static readonly string Key = typeof(ModuleLoader).FullName!;

    private readonly IComponentRegistryBuilder _registry;
    private readonly MemberRecorder _recorder;
    private readonly GlobRegistrar _globs;
    private readonly List<LoadedModule> _path = [];

    private ModuleLoader(
        IComponentRegistryBuilder registry, ModuleLoader? parent, Func<ContainerBuilder, ContainerSetup> install)
    {
        ContainerSetup setup = null!;
        InlineModule.Run(registry, builder => setup = install(builder));
        setup.Use(new ModuleChecks());
        setup.Use(new BoundaryCheck());

        _registry = registry;
        Set = new ModuleSet(parent?.Set, setup.Log);
        _recorder = new MemberRecorder(registry);
        _globs = new GlobRegistrar(Set, _recorder);
        InlineModule.Run(registry, builder => builder.RegisterInstance(Set)
            .WithMetadata(ModuleSet.Key, Set)
            .WithMetadata(ModuleRegistration.Key, Set.Features));
    }

    public ModuleSet Set { get; }

    private LoadedModule? Importer => _path.FindLast(module => module.IsFeature);

    public static ModuleLoader For(IComponentRegistryBuilder registry, Func<ContainerBuilder, ContainerSetup> install)
    {
        var inherited = registry.Properties.TryGetValue(Key, out var found) ? (ModuleLoader?)found : null;
        if (inherited?._registry == registry)
        {
            return inherited;
        }

        var loader = new ModuleLoader(registry, inherited, install);
        registry.Properties[Key] = loader;
        return loader;
    }

    /// <summary>
    /// Loads a module that was registered by hand. Inside another module's <c>Load</c>, that counts as an import.
    /// </summary>
    public void Register(IFeatureModule instance)
    {
        Importer?.ImportedTypes.Add(instance.GetType());
        if (Set.Find(instance.GetType()) is not { } loaded)
        {
            Load(instance);
        }
        else if (ModuleChecks.OtherSettings(loaded, instance) is { } problem)
        {
            Set.Problems.Add(problem);
        }
    }

    /// <summary>
    /// Loads a module that was found by its class, as in a plug-in. One whose constructor takes arguments is left
    /// alone.
    /// </summary>
    public void Register(Type type)
    {
        Import(type);
        if (Set.Find(type) is not null)
        {
            Importer?.ImportedTypes.Add(type);
        }
    }

    // Reflection promises no order of attributes, and the order in which they are written is not to matter.
    private static IEnumerable<Type> NamedImportsOf(LoadedModule module) => module.Metadata.GetAll<ImportsAttribute>()
        .OrderBy(imports => string.Join(' ', imports.Modules), StringComparer.Ordinal)
        .SelectMany(imports => imports.Modules);

    private static IEnumerable<IModuleExtension> ExtensionsOf(LoadedModule module) =>
        module.Metadata.GetAll<IModuleExtension>().OrderBy(SortKeyOf, StringComparer.Ordinal);

    private static string SortKeyOf(IModuleExtension extension) =>
        $"{extension.GetType()} {string.Join(' ', (extension as ModuleGlobAttribute)?.Globs ?? [])}";

    private void Import(Type type)
    {
        if (Set.Find(type) is null && type.GetConstructor(Type.EmptyTypes) is { } constructor)
        {
            Load((IModule)constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, [], null));
        }
    }

    private void Load(IModule instance)
    {
        var metadata = ClassMetadataBuilder.Build(instance.GetType(), [], true);
        var module = new LoadedModule(instance, metadata.Class.Metadata, Set);
        Set.Add(module);
        Set.Problems.AddRange(metadata.Problems.Concat(ModuleChecks.IneffectiveAttributes(module, metadata)));
        _path.Add(module);
        if (instance is IFeatureModule and global::Autofac.Module feature)
        {
            LoadImports(module);
            _recorder.Record(null, () => Extend(module));
            _recorder.Record(module, () => feature.Configure(_registry));
            _recorder.Record(null, () => InlineModule.Run(_registry, builder => _globs.Register(module, builder)));
        }
        else
        {
            _recorder.Record(module, () => instance.Configure(_registry));
        }

        _path.RemoveAt(_path.Count - 1);
    }

    private void LoadImports(LoadedModule module)
    {
        bool IsOtherModule(Type type) => type != module.Type && ClassKinds.IsModule(type);

        var matched = module.Metadata.GetAll<AutoModulesAttribute>()
            .SelectMany(glob => Set.SearchFor(module).Find(glob, "module", IsOtherModule))
            .OrderBy(type => type.FullName, StringComparer.Ordinal);
        foreach (var type in NamedImportsOf(module).Concat(matched).ToList())
        {
            if (type is null || !ModuleChecks.IsModuleClass(type))
            {
                Set.Problems.Add(ModuleChecks.NotAModule(module, type));
                continue;
            }

            module.ImportedTypes.Add(type);
            Import(type);
        }
    }

    private void Extend(LoadedModule module)
    {
        foreach (var extension in ExtensionsOf(module))
        {
            InlineModule.Run(_registry, builder => extension.Apply(new ModuleContext(module, Set, builder)));
        }
    }
}
