using System.Runtime.CompilerServices;
using Autofac;
using Autofac.Builder;
using Autofac.Core;
using Autofac.Core.Lifetime;

namespace Interception.Autofac;

/// <summary>Describes a registry's registrations, and its parents', for discovery.</summary>
internal static class Catalog
{
    private static readonly ConditionalWeakTable<RegistryScan, DiscoveryService> Made = [];

    extension(RegistryScan scan)
    {
        public IDiscoveryService Discovery => Made.GetOrAdd(scan, static key => new DiscoveryService([.. ClassesOf(key)]));
    }

    private static IEnumerable<DiscoveredClass> ClassesOf(RegistryScan scan)
    {
        var planner = scan.Setup.Planner;
        var closed = scan.Own
            .Where(registration => !Registrations.IsDecorator(registration))
            .Select(registration => Describe(registration, planner))
            .ToList();

        // The web set-up registers every controller that MVC knows, before modules and users register theirs.
        var controllers = closed.Where(found => found.IsController).ToLookup(found => found.Type);
        closed.RemoveAll(found => found.RegisteredBy is null && controllers[found.Type].LastOrDefault(found) != found);
        var open = OpenGeneric.ClassesOf(scan.Tracker).Select(generic => Describe(generic.Type, generic.Data, planner));
        var modules = (ModuleSet.Of(scan)?.Own ?? []).Where(module => module.IsFeature).Select(module => Describe(module, planner));
        var own = closed.Concat(open).Where(found => found.Type.Assembly != typeof(ContainerBuilder).Assembly && !Framework.IsThisLibrary(found.Type)).Concat(modules);
        return scan.Parent is null ? own : ClassesOf(scan.Parent).Concat(own);
    }

    public static Lifetime LifetimeOf(IComponentRegistration registration) => LifetimeOf(registration.Sharing, registration.Lifetime, registration);

    /// <summary>An instance from this very registration, without decorators.</summary>
    public static object Resolve(IComponentRegistration registration, ILifetimeScope scope)
    {
        // A service's pipeline holds its decorators. That of the scope itself has none, and shares instances like any other.
        scope.ComponentRegistry.TryGetServiceRegistration(new TypedService(typeof(ILifetimeScope)), out var plain);
        var service = registration.Services.OrderBy(candidate => candidate is not IServiceWithType).First();
        return scope.ResolveComponent(new ResolveRequest(service, new ServiceRegistration(plain.Pipeline, registration), []));
    }

    private static DiscoveredClass Describe(IComponentRegistration registration, Planner planner)
    {
        var type = Proxy.GetOriginalType(registration.Activator.LimitType);
        var services = Registrations.TypesOf(registration.Services);
        var member = Membership.Of(registration.Metadata);
        return new DiscoveredClass(type == typeof(object) ? services.FirstOrDefault(type) : type, planner, provider => Resolve(registration, ScopeOf(provider)))
        {
            Services = services.AsReadOnly(),
            ProvidedBy = Registrations.SourceOf(registration),
            Lifetime = LifetimeOf(registration),
            IsController = member?.Role == MemberRole.Controller || ClassKinds.HasControllerAttribute(type),
            Module = member?.Module.Discovered,
            RegisteredBy = member?.Module.Type,
        };
    }

    private static DiscoveredClass Describe(Type generic, RegistrationData data, Planner planner) => new(generic, planner, _ => throw new InvalidOperationException())
    {
        Services = Registrations.TypesOf(data.Services),
        Lifetime = LifetimeOf(data.Sharing, data.Lifetime),
        Module = Membership.Of(data.Metadata)?.Module.Discovered,
        RegisteredBy = Membership.Of(data.Metadata)?.Module.Type,
    };

    private static DiscoveredClass Describe(LoadedModule module, Planner planner) =>
        new(module.Type, planner, _ => module.Instance) { IsModule = true, Module = module.Discovered, RegisteredBy = module.Type };

    private static Lifetime LifetimeOf(InstanceSharing sharing, IComponentLifetime lifetime, IComponentRegistration? registration = null)
    {
        // In a child scope, Autofac ties a singleton to that scope by wrapping the registration.
        var isScopeSingleton = registration is not null && AutofacInternals.Unwrap(registration) != registration;
        return sharing == InstanceSharing.None ? Lifetime.Transient : lifetime is RootScopeLifetime || isScopeSingleton ? Lifetime.Singleton : Lifetime.Scoped;
    }

    private static ILifetimeScope ScopeOf(IServiceProvider provider) => provider.GetService(typeof(ILifetimeScope)) as ILifetimeScope
        ?? throw new ArgumentException("The service provider is not one of an Autofac scope. Resolve IServiceProvider from the scope.", nameof(provider));
}
