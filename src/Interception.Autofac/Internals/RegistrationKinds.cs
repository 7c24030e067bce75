using Autofac.Core;
using Autofac.Core.Activators.ProvidedInstance;
using Autofac.Core.Activators.Reflection;
using Autofac.Core.Lifetime;
using Autofac.Core.Registration;
using Autofac.Features.Decorators;

namespace Interception.Autofac;

/// <summary>Reads Autofac's registrations in the library's terms.</summary>
internal static class RegistrationKinds
{
    /// <summary>
    /// Whether it only stands, in a child scope, for a registration of a parent, whose pipeline it shares.
    /// </summary>
    public static bool IsFromParent(IComponentRegistration registration)
    {
        // Of all that Autofac makes, only those have another's id and their own class of activator.
        var hasTargetsId = registration.Target != registration && registration.Target.Id == registration.Id;
        return hasTargetsId
            && registration.Activator.GetType() is { IsVisible: false } type
            && type.Assembly == typeof(ComponentRegistration).Assembly;
    }

    /// <summary>The registration itself, or the parent's that it stands for.</summary>
    public static IComponentRegistration Original(IComponentRegistration registration) =>
        IsFromParent(registration) ? Original(registration.Target) : registration;

    /// <summary>Whether it answers to any key, and so cannot be resolved without one. Autofac 9 has that.</summary>
    public static bool IsForAnyKey(IComponentRegistration registration) =>
        typeof(KeyedService).GetProperty("AnyKey")?.GetValue(null) is { } anyKey
        && registration.Services.OfType<KeyedService>().Any(service => service.ServiceKey == anyKey);

    public static bool IsDecorator(IEnumerable<Service> services) =>
        services.Any(service => service is DecoratorService);

    public static Type[] TypesOf(IEnumerable<Service> services) =>
        [.. services.OfType<IServiceWithType>().Select(service => service.ServiceType).Distinct()];

    public static Lifetime LifetimeOf(IComponentRegistration registration)
    {
        // In a child scope, Autofac ties a singleton to that scope by wrapping the registration.
        var declared = AutofacInternals.Unwrap(registration);
        return LifetimeOf(declared.Sharing, declared.Lifetime);
    }

    public static Lifetime LifetimeOf(InstanceSharing sharing, IComponentLifetime lifetime) =>
        sharing == InstanceSharing.None ? Lifetime.Transient
        : lifetime is RootScopeLifetime ? Lifetime.Singleton
        : Lifetime.Scoped;

    public static ProvidedBy SourceOf(IComponentRegistration registration) => registration.Activator switch
    {
        ReflectionActivator => ProvidedBy.Type,
        ProvidedInstanceActivator => ProvidedBy.Instance,
        _ => ProvidedBy.Factory,
    };

    /// <summary>The role that Autofac itself gives a registration, if it gives one.</summary>
    public static RegistrationRole? OwnRoleOf(Type type, IEnumerable<Service> services)
    {
        if (IsDecorator(services))
        {
            return RegistrationRole.Decorator;
        }

        return type.Assembly == typeof(IComponentRegistration).Assembly ? RegistrationRole.Plumbing : null;
    }
}
