using Autofac.Core;
using Autofac.Features.Decorators;

namespace Interception.Autofac;

/// <summary>Finds the lifecycle hooks that nothing would call.</summary>
internal static class HookCheck
{
    public static IEnumerable<InterceptionProblem> Run(RegistryScan scan)
    {
        var hooked = scan.Own.Where(registration => Hooks.AreOn(Hooks.DeclaredType(registration))).ToList();
        var modules = scan.Parent is null ? [] : (ModuleSet.Of(scan)?.Own ?? []).Select(module => module.Type).Where(Hooks.AreOn);
        var generics = OpenGeneric.ClassesOf(scan.Tracker).Select(generic => generic.Type).Where(Hooks.AreOn);
        var components = (scan.Parent is null ? scan.Plan.Services : []).SelectMany(plan => plan.ComponentSteps, (_, step) => step.Component!).Distinct()
            .Where(type => Hooks.AreOn(type) && !scan.Tracker.IsRegistered(new TypedService(type)));
        return
        [
            .. components.Select(type => Problem(type, "it has no registration, and so lives once per scope", "Register it with SingleInstance(), or move the hook to a singleton that it takes.")),
            .. modules.Select(InChildScope),
            .. hooked.Select(registration => ProblemOf(registration, scan)).OfType<InterceptionProblem>(),
            .. generics.Select(type => Problem(type, "it is an open generic, which has no instance at start-up", "Register each closed form as a singleton, or move the hook to a class that is not generic.")),
        ];
    }

    /// <summary>Finds a hook on an object that a lambda has made, which its declared type did not show.</summary>
    public static InterceptionProblem? RunOnProduct(Type real, IComponentRegistration registration, RegistryScan scan)
    {
        var declared = Hooks.DeclaredType(registration);
        var isRelationship = registration.Target != registration || (declared.IsGenericType && Framework.Owns(declared));
        if (!Hooks.AreOn(real) || !Hooks.IsOpaque(registration) || isRelationship || MayHandOn(real, scan))
        {
            return null;
        }

        return WhyNeverStarted(real, registration, scan) ?? Problem(
            real,
            $"its factory is declared to make {Names.Short(declared)}, which hid the hook at start-up",
            $"Declare the factory as making {Names.Short(real)}, or have {Names.Short(declared)} extend the hook's interface.");
    }

    /// <summary>Whether a lambda of the type may just hand on a singleton whose hooks run, as <c>c => c.Resolve&lt;Pool&gt;()</c> does.</summary>
    private static bool MayHandOn(Type type, RegistryScan scan) => scan.Parent is { } parent
        ? MayHandOn(type, parent)
        : Hooks.SingletonsOf(scan).Select(Hooks.DeclaredType).Any(singleton => type.IsAssignableFrom(singleton) || singleton.IsAssignableFrom(type));

    private static InterceptionProblem? ProblemOf(IComponentRegistration registration, RegistryScan scan)
    {
        var type = Hooks.DeclaredType(registration);
        if (registration.Services.OfType<DecoratorService>().FirstOrDefault() is { } decorated)
        {
            // Where the service itself extends a hook, a decorator has no choice but to implement it.
            return Hooks.Of(type).SequenceEqual(Hooks.Of(decorated.ServiceType)) ? null
                : Problem(type, "it is a decorator, and hooks run on the undecorated object", "Move the hook to a singleton that the decorator takes.");
        }

        var problem = WhyNeverStarted(type, registration, scan);
        return problem is not null && Registrations.SourceOf(registration) == ProvidedBy.Factory && MayHandOn(type, scan) ? null : problem;
    }

    private static InterceptionProblem? WhyNeverStarted(Type type, IComponentRegistration registration, RegistryScan scan)
    {
        var lifetime = Catalog.LifetimeOf(registration);
        return scan.Parent is not null ? InChildScope(type)
            : lifetime == Lifetime.Singleton ? null
            : Problem(type, $"it is {(lifetime == Lifetime.Scoped ? "scoped" : "transient")}, and hooks run on singletons only", Membership.Of(registration.Metadata)?.Role switch
            {
                MemberRole.Provider => "Put [Injectable(Lifetime.Singleton)] on the class, or move the hook to its module.",
                MemberRole.Controller => "Move the hook to a singleton or to the module.",
                _ => "Register it with SingleInstance(), or move the hook to a module.",
            });
    }

    private static InterceptionProblem InChildScope(Type type) => Problem(type, "it is registered in a child scope, and only the container is started", "Register it in the container itself.");

    private static InterceptionProblem Problem(Type type, string cause, string fix) =>
        new(ModuleProblemIds.HookNeverRuns, Names.Full(type), $"Its {string.Join(" and ", Hooks.Of(type).Select(Names.Short))} would never run: {cause}.", fix);
}
