using Autofac.Core;
using Autofac.Features.Decorators;

namespace Interception.Autofac;

/// <summary>Finds the lifecycle hooks that nothing would call.</summary>
internal sealed class HookCheck : Check
{
    public override IEnumerable<InterceptionProblem> OfContainer(InterceptedContainer container)
    {
        var scan = RegistryScan.Of(container);
        var hooked = scan.Own.Where(registration => Hooks.AreOn(Hooks.DeclaredType(registration)));
        return
        [
            .. scan.Parent is null ? OfUnregisteredComponents(container) : OfModulesInChildScope(scan),
            .. hooked.Select(registration => ProblemOf(registration, scan)).OfType<InterceptionProblem>(),
            .. OfOpenGenerics(scan),
        ];
    }

    /// <summary>
    /// Finds a lifecycle hook on an object that a lambda has made, which its declared type did not show.
    /// </summary>
    public override IEnumerable<InterceptionProblem> OfProduct(
        Type type, Registration registration, InterceptedContainer container)
    {
        var real = CastleProxies.ProxiedClass(type);
        var source = ((AutofacRegistration)registration).Source;
        var scan = RegistryScan.Of(container);
        var declared = Hooks.DeclaredType(source);
        var isRelationship = source.Target != source || (declared.IsGenericType && Framework.Owns(declared));
        if (!Hooks.AreOn(real) || !Hooks.IsOpaque(source) || isRelationship || MayBeAlias(real, scan))
        {
            yield break;
        }

        yield return WhyNeverStarted(real, source, scan) ?? Problem(
            real,
            $"its factory is declared to make {Names.Short(declared)}, which hid the hook at start-up",
            $"Declare the factory as making {Names.Short(real)}, "
            + $"or have {Names.Short(declared)} extend the hook's interface.");
    }

    private static IEnumerable<InterceptionProblem> OfUnregisteredComponents(InterceptedContainer container) =>
        from type in container.Plan.Services.SelectMany(plan => plan.ComponentSteps, (_, step) => step.Component!)
            .Distinct()
        where Hooks.AreOn(type) && !container.CanSupply(type)
        select Problem(
            type,
            "it has no registration, and so lives once per scope",
            "Register it with SingleInstance(), or move the hook to a singleton that it takes.");

    private static IEnumerable<InterceptionProblem> OfModulesInChildScope(RegistryScan scan) =>
        (ModuleSet.Of(scan)?.Own ?? []).Select(module => module.Type).Where(Hooks.AreOn).Select(InChildScope);

    private static IEnumerable<InterceptionProblem> OfOpenGenerics(RegistryScan scan) =>
        from generic in OpenGeneric.ClassesOf(scan.Registry)
        where Hooks.AreOn(generic.Type)
        select Problem(
            generic.Type,
            "it is an open generic, which has no instance at start-up",
            "Register each closed form as a singleton, or move the hook to a class that is not generic.");

    /// <summary>
    /// Whether a lambda that makes this type may only be an alias of a singleton whose hooks run, as
    /// <c>c => c.Resolve&lt;Pool&gt;()</c> is.
    /// </summary>
    private static bool MayBeAlias(Type type, RegistryScan scan) => scan.Parent is { } parent
        ? MayBeAlias(type, parent)
        : Hooks.SingletonsOf(scan).Select(Hooks.DeclaredType)
            .Any(singleton => type.IsAssignableFrom(singleton) || singleton.IsAssignableFrom(type));

    private static InterceptionProblem? ProblemOf(IComponentRegistration registration, RegistryScan scan)
    {
        var type = Hooks.DeclaredType(registration);
        if (registration.Services.OfType<DecoratorService>().FirstOrDefault() is { } decorated)
        {
            // Where the service itself extends a hook, a decorator has no choice but to implement it.
            var addsNoHook = Hooks.Of(type).SequenceEqual(Hooks.Of(decorated.ServiceType));
            return addsNoHook ? null : Problem(
                type,
                "it is a decorator, and hooks run on the undecorated object",
                "Move the hook to a singleton that the decorator takes.");
        }

        var problem = WhyNeverStarted(type, registration, scan);
        var isFactory = RegistrationKinds.SourceOf(registration) == ProvidedBy.Factory;
        return problem is not null && isFactory && MayBeAlias(type, scan) ? null : problem;
    }

    private static InterceptionProblem? WhyNeverStarted(
        Type type, IComponentRegistration registration, RegistryScan scan)
    {
        if (scan.Parent is not null)
        {
            return InChildScope(type);
        }

        var lifetime = RegistrationKinds.LifetimeOf(registration);
        if (lifetime == Lifetime.Singleton)
        {
            return null;
        }

        var fix = Membership.Of(registration.Metadata)?.Role switch
        {
            MemberRole.Provider => "Put [Injectable(Lifetime.Singleton)] on the class, or move the hook to its module.",
            MemberRole.Controller => "Move the hook to a singleton or to the module.",
            _ => "Register it with SingleInstance(), or move the hook to a module.",
        };
        var kind = lifetime == Lifetime.Scoped ? "scoped" : "transient";
        return Problem(type, $"it is {kind}, and hooks run on singletons only", fix);
    }

    private static InterceptionProblem InChildScope(Type type) =>
        Problem(
            type,
            "it is registered in a child scope, and only the container is started",
            "Register it in the container itself.");

    private static InterceptionProblem Problem(Type type, string cause, string fix)
    {
        var hooks = string.Join(" and ", Hooks.Of(type).Select(Names.Short));
        return new(ModuleProblemIds.HookNeverRuns, Names.Full(type), $"Its {hooks} would never run: {cause}.", fix);
    }
}
