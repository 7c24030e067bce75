using Autofac.Core;

namespace Interception.Autofac;

/// <summary>Finds the classes and registrations that have lifecycle hooks.</summary>
internal static class Hooks
{
    private static readonly Type[] Contracts =
        [typeof(IOnModuleInit), typeof(IOnApplicationBootstrap), typeof(IOnApplicationShutdown)];

    public static IEnumerable<Type> Of(Type type) => Contracts.Where(contract => contract.IsAssignableFrom(type));

    public static bool AreOn(Type type) => Array.Exists(Contracts, contract => contract.IsAssignableFrom(type));

    /// <summary>The class, or for a lambda the type that it is declared to make.</summary>
    public static Type DeclaredType(IComponentRegistration registration)
    {
        var type = registration.Activator.LimitType;
        return type == typeof(object) ? RegistrationKinds.TypesOf(registration.Services).FirstOrDefault(type) : type;
    }

    /// <summary>
    /// The singletons that have hooks, and the singleton factories that may well make an object that has.
    /// </summary>
    public static List<IComponentRegistration> SingletonsOf(RegistryScan scan)
    {
        var set = ModuleSet.Of(scan);
        var library = typeof(Hooks).Assembly.GetName().Name;
        var singletons = scan.Own
            .Where(registration => RegistrationKinds.LifetimeOf(registration) == Lifetime.Singleton)
            .Where(registration => !RegistrationKinds.IsDecorator(registration.Services))
            .ToList();
        var opaque = singletons
            .Where(registration => IsOpaque(registration) && !RegistrationKinds.IsForAnyKey(registration))
            .ToHashSet();

        // Running every factory to look at its object would change what a container does. So a factory counts if the
        // app has a class with hooks that fits its declared type.
        var hooked = opaque.Select(registration => DeclaredType(registration).Assembly)
            .Concat(opaque.Count == 0 ? [] : (set?.Own ?? []).Select(module => module.Type.Assembly))
            .Distinct()
            .Where(assembly => !assembly.IsDynamic && Application.MayReference(assembly, library))
            .SelectMany(assembly => (set?.TypesOf(assembly) ?? new AssemblyTypes(assembly)).Types.Where(AreOn))
            .ToList();
        return singletons.FindAll(registration =>
            AreOn(DeclaredType(registration))
            || (opaque.Contains(registration) && hooked.Exists(DeclaredType(registration).IsAssignableFrom)));
    }

    /// <summary>Whether it is a lambda whose declared type does not tell if its object has hooks.</summary>
    public static bool IsOpaque(IComponentRegistration registration) =>
        RegistrationKinds.SourceOf(registration) == ProvidedBy.Factory
        && DeclaredType(registration) is { IsSealed: false } type
        && type != typeof(object)
        && !AreOn(type);
}
