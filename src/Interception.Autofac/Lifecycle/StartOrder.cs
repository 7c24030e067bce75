using Autofac.Core;

namespace Interception.Autofac;

/// <summary>
/// Puts the modules and singletons that have lifecycle hooks in order. Singletons outside any module come first, or
/// last if they need a module's. Global modules come before the others, each module after its imports and after its own
/// singletons, and within one group a singleton comes after those that its constructor takes.
/// </summary>
internal sealed class StartOrder(RegistryScan scan)
{
    private readonly Dependencies _dependencies = new(scan);

    /// <summary>The start order. Each entry has a singleton's registration, or else a module.</summary>
    public static List<(IComponentRegistration? Singleton, LoadedModule? Module)> Of(RegistryScan scan)
    {
        var singletons = Hooks.SingletonsOf(scan);
        var own = ModuleSet.Of(scan)?.Own.ToList() ?? [];
        var modules = LoadedModule.ImportsFirst(own.OrderBy(module => !module.IsGlobal));
        var order = new StartOrder(scan);
        var groups = singletons.ToLookup(ModuleOf);
        var outside = groups[null].ToLookup(NeedsAModule);

        var entries = new List<(IComponentRegistration?, LoadedModule?)>();
        AddGroup(outside[false]);
        foreach (var module in modules)
        {
            AddGroup(groups[module]);
            if (Hooks.AreOn(module.Type))
            {
                entries.Add((null, module));
            }
        }

        AddGroup(outside[true]);
        return entries;

        bool NeedsAModule(IComponentRegistration singleton) =>
            order.NeedsFirst([singleton]).Exists(needed => ModuleOf(needed) is not null);

        void AddGroup(IEnumerable<IComponentRegistration> group)
        {
            foreach (var singleton in order.NeedsFirst(group).Intersect(group))
            {
                entries.Add((singleton, null));
            }
        }
    }

    private static LoadedModule? ModuleOf(IComponentRegistration registration) =>
        Membership.Of(registration.Metadata)?.Module;

    /// <summary>The registrations and all that their constructors lead to, each after what it takes.</summary>
    private List<IComponentRegistration> NeedsFirst(IEnumerable<IComponentRegistration> registrations) =>
        Graph.PostOrder(registrations, SuppliersOf);

    private IEnumerable<IComponentRegistration> SuppliersOf(IComponentRegistration registration) =>
        _dependencies.Of(registration).Select(need => need.Supplier.Registration).OfType<IComponentRegistration>();
}
