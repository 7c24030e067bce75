using Autofac.Core;
using Autofac.Features.Decorators;

namespace Interception.Autofac;

/// <summary>
/// Finds the constructors that cross a module's boundary: they take a class that its feature module has not exported,
/// or from a module that their own has not imported.
/// </summary>
internal sealed class BoundaryCheck : Check
{
    public override IEnumerable<InterceptionProblem> OfContainer(InterceptedContainer container)
    {
        var scan = RegistryScan.Of(container);
        if (ModuleSet.Of(scan) is null)
        {
            return [];
        }

        var dependencies = new Dependencies(scan);
        var closed =
            from registration in scan.Own
            let module = FeatureOf(registration.Metadata)
            where module is not null
            let type = registration.Activator.LimitType
            select new Consumer(type, module, registration.Services, dependencies.Of(registration));
        var open =
            from generic in OpenGeneric.ClassesAndDecoratorsOf(scan.Registry)
            let module = FeatureOf(generic.Data.Metadata)
            where module is not null
            select new Consumer(generic.Type, module, generic.Data.Services, dependencies.OfOpenGeneric(generic.Type));
        return [.. closed.Concat(open).SelectMany(consumer => BreachesOf(consumer, scan))];
    }

    private static LoadedModule? FeatureOf(IDictionary<string, object?> metadata) =>
        Membership.Of(metadata)?.Module is { IsFeature: true } module ? module : null;

    private static string HowToExport(Dependencies.Supplier supplier, LoadedModule owner) =>
        Membership.Of(supplier.Metadata)!.Role switch
        {
            MemberRole.Provider =>
                $"Put [Injectable(Export = true)] on {Names.Short(Types.Definition(supplier.Type))}, "
                + $"or Export = true on the [AutoProviders] of {owner.Name}.",
            MemberRole.Controller =>
                "A controller cannot be exported: move what both need to a provider, and export that.",
            _ => $"Add .Exported() to its registration in {owner.Name}.Load.",
        };

    private static string HowToImport(LoadedModule module, LoadedModule owner) =>
        owner.SelfAndAllImports().Contains(module)
        ? $"Put [Global] on {owner.Name}, or move the provider to a module that both import: "
          + $"{owner.Name} imports {module.Name}, so the reverse would be a cycle."
        : $"Put [Imports(typeof({owner.Name}))] on {module.Name}.";

    private static IEnumerable<InterceptionProblem> BreachesOf(Consumer consumer, RegistryScan scan)
    {
        // A decorator is handed what it decorates, whoever registered that.
        var decorated = consumer.Services.OfType<DecoratorService>()
            .Select(service => Types.Definition(service.ServiceType))
            .ToList();
        var needs = consumer.Needs.Where(need => !decorated.Contains(Types.Definition(need.Service)));
        return needs.Select(need => Breach(consumer.Type, consumer.Module, need, scan)).OfType<InterceptionProblem>();
    }

    private static InterceptionProblem? Breach(
        Type consumer, LoadedModule module, Dependencies.Need need, RegistryScan scan)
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

        var asService = supplier.Type == need.Service ? "" : $" (as {Names.Short(need.Service)})";
        var taken = Names.Short(supplier.Type) + asService;
        var breach = (isExported, isImported) switch
        {
            (false, true) => "does not export it.",
            (true, _) => $"{module.Name} does not import.",
            _ => $"does not export it, and which {module.Name} does not import.",
        };
        var cause = $"It belongs to {module.Name}, and its parameter '{need.Parameter.Name}' takes {taken} "
            + $"from {owner.Name}, which {breach}";
        if (!need.IsOneOfAll && OwnRival(module, need.Service, scan) is { } rival)
        {
            return new(
                ModuleProblemIds.BoundaryBreach,
                Names.Full(consumer),
                $"{cause} {module.Name} has its own {Names.Short(rival)}, "
                    + "but a container has one default for each service.",
                $"Take {Names.Short(rival)} itself, or give each module an interface of its own.");
        }

        string?[] fixes =
            [isExported ? null : HowToExport(supplier, owner), isImported ? null : HowToImport(module, owner)];
        var fix = string.Join(' ', fixes.OfType<string>());
        return new(ModuleProblemIds.BoundaryBreach, Names.Full(consumer), cause, fix);
    }

    // The class that the module itself registers for the service, and that has lost to another module's.
    private static Type? OwnRival(LoadedModule module, Type service, RegistryScan scan) => scan.Own
        .Where(registration => FeatureOf(registration.Metadata) == module)
        .FirstOrDefault(registration => registration.Services.Contains(new TypedService(service)))
        ?.Activator.LimitType;

    private sealed record Consumer(
        Type Type, LoadedModule Module, IEnumerable<Service> Services, IEnumerable<Dependencies.Need> Needs);
}
