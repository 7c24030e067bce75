using Autofac;

namespace Interception.Autofac;

/// <summary>What an <see cref="IModuleExtension"/> can do with its module.</summary>
internal sealed class ModuleContext(LoadedModule module, ModuleSet set, ContainerBuilder builder)
{
    public DiscoveredModule Module => module.Discovered!;

    /// <summary>What is registered here belongs to no module, so it is visible to all.</summary>
    public ContainerBuilder Builder => builder;

    /// <inheritdoc cref="GlobSearch.Find"/>
    public IReadOnlyList<Type> Match(ModuleGlobAttribute attribute, string kind, Func<Type, bool> accepts) =>
        set.SearchFor(module).Find(attribute, kind, accepts);

    /// <summary>
    /// Keeps the globs of this module, and of those that load later, from making providers of the classes.
    /// </summary>
    public void Reserve(IEnumerable<Type> classes) => set.Reserved.UnionWith(classes);

    /// <summary>Adds to the problems at build.</summary>
    public void Report(InterceptionProblem problem) => set.Problems.Add(problem);
}
