using Autofac.Core;
using Autofac.Features.Decorators;

namespace Interception.Autofac;

/// <summary>Finds the constructors that take what another feature module has not exported, or what their own has not imported.</summary>
internal sealed class BoundaryCheck(RegistryScan scan)
{
    private readonly Dependencies _dependencies = new(scan);

    public static IEnumerable<InterceptionProblem> Run(RegistryScan scan) => ModuleSet.Of(scan) is null ? [] : new BoundaryCheck(scan).Breaches();

    private static LoadedModule? FeatureOf(IDictionary<string, object?> metadata) => Membership.Of(metadata)?.Module is { IsFeature: true } module ? module : null;

    private static string HowToExport(Dependencies.Supplier supplier, LoadedModule owner) => Membership.Of(supplier.Metadata)!.Role switch
    {
        MemberRole.Provider => $"Put [Injectable(Export = true)] on {Names.Short(Types.Definition(supplier.Type))}, or Export = true on the [AutoProviders] of {owner.Name}.",
        MemberRole.Controller => "A controller cannot be exported: move what both need to a provider, and export that.",
        _ => $"Add .Exported() to its registration in {owner.Name}.Load.",
    };

    private static string HowToImport(LoadedModule module, LoadedModule owner) => owner.Reach().Contains(module)
        ? $"Put [Global] on {owner.Name}, or move the provider to a module that both import: {owner.Name} imports {module.Name}, so the reverse would be a cycle."
        : $"Put [Imports(typeof({owner.Name}))] on {module.Name}.";

    private List<InterceptionProblem> Breaches()
    {
        var closed = scan.Own
            .Where(registration => FeatureOf(registration.Metadata) is not null)
            .SelectMany(registration => Check(registration.Activator.LimitType, registration.Metadata, registration.Services, _dependencies.Of(registration)));
        var open = OpenGeneric.ClassesOf(scan.Tracker).Concat(AutofacInternals.GenericDecoratorsOf(scan.Tracker))
            .Where(generic => FeatureOf(generic.Data.Metadata) is not null)
            .SelectMany(generic => Check(generic.Type, generic.Data.Metadata, generic.Data.Services, _dependencies.OfOpenGeneric(generic.Type)));
        return [.. closed, .. open];
    }

    private IEnumerable<InterceptionProblem> Check(Type consumer, IDictionary<string, object?> metadata, IEnumerable<Service> services, IEnumerable<Dependencies.Need> needs)
    {
        // A decorator is handed what it decorates, whoever registered that.
        var decorated = services.OfType<DecoratorService>().Select(service => Types.Definition(service.ServiceType)).ToList();
        return needs.Where(need => !decorated.Contains(Types.Definition(need.Service))).Select(need => Breach(consumer, FeatureOf(metadata)!, need)).OfType<InterceptionProblem>();
    }

    private InterceptionProblem? Breach(Type consumer, LoadedModule module, Dependencies.Need need)
    {
        var supplier = need.Supplier;
        if (FeatureOf(supplier.Metadata) is not { } owner || owner == module)
        {
            return null;
        }

        var isExported = Membership.IsExported(supplier.Metadata, supplier.Type);
        var isImported = owner.IsGlobal || module.ImportedTypes.Contains(owner.Type);
        if (isExported && isImported)
        {
            return null;
        }

        var taken = Names.Short(supplier.Type) + (supplier.Type == need.Service ? "" : $" (as {Names.Short(need.Service)})");
        var cause = $"It belongs to {module.Name}, and its parameter '{need.Parameter.Name}' takes {taken} from {owner.Name}, which " + (isExported, isImported) switch
        {
            (false, true) => "does not export it.",
            (true, _) => $"{module.Name} does not import.",
            _ => $"does not export it, and which {module.Name} does not import.",
        };
        if (!need.IsOneOfAll && OwnRival(module, need.Service) is { } rival)
        {
            return new(
                ModuleProblemIds.BoundaryBreach,
                Names.Full(consumer),
                $"{cause} {module.Name} has its own {Names.Short(rival)}, but a container has one default for each service.",
                $"Take {Names.Short(rival)} itself, or give each module an interface of its own.");
        }

        string?[] fixes = [isExported ? null : HowToExport(supplier, owner), isImported ? null : HowToImport(module, owner)];
        return new(ModuleProblemIds.BoundaryBreach, Names.Full(consumer), cause, string.Join(' ', fixes.OfType<string>()));
    }

    private Type? OwnRival(LoadedModule module, Type service) =>
        scan.Own.FirstOrDefault(registration => FeatureOf(registration.Metadata) == module && registration.Services.Contains(new TypedService(service)))?.Activator.LimitType;
}
