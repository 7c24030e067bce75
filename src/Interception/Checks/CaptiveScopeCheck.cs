namespace Interception;

/// <summary>
/// Warns of a singleton whose interceptor, guard or pipe is scoped, or takes a scoped service. It never gets a
/// request's.
/// </summary>
internal sealed class CaptiveScopeCheck : Check
{
    private const int MaxDepth = 8;

    public override IEnumerable<InterceptionProblem> OfService(PlannedService service)
    {
        if (service.Registration.Lifetime != Lifetime.Singleton)
        {
            yield break;
        }

        var container = service.Container.Adapter;
        foreach (var steps in service.Plan.ComponentSteps.ToLookup(step => step.Component!))
        {
            if (container.Find(steps.Key) is { Lifetime: Lifetime.Scoped })
            {
                yield return new(
                    ProblemIds.CaptiveScope,
                    Names.Full(service.Plan.Type),
                    $"It is a singleton, so {Obstacle.MarkersOf(steps)} asks the root scope for "
                    + $"{Names.Short(steps.Key)}, which is registered as scoped.",
                    $"Make {Names.Short(service.Plan.Type)} scoped, or register {Names.Short(steps.Key)} with another "
                    + "lifetime or not at all.")
                { IsWarning = true };
            }
            else if (container.FindComponent(steps.Key) is { } component
                && PathToScoped(component, container, seen: []) is [.., var scoped] path)
            {
                yield return new(
                    ProblemIds.CaptiveScope,
                    Names.Full(service.Plan.Type),
                    $"It is a singleton, so {Obstacle.MarkersOf(steps)} keeps one {Names.Short(scoped)} for all "
                    + "callers, though that is scoped "
                    + $"({string.Join(" -> ", path.Select(Names.Short))}).",
                    $"Make {Names.Short(service.Plan.Type)} scoped, "
                    + $"or have {Names.Short(path[^2])} get {Names.Short(scoped)} from the current scope at each call.")
                { IsWarning = true };
            }
        }
    }

    // What a singleton on the way holds is not the interceptor's doing.
    private static Type[] PathToScoped(
        Registration owner, IContainerAdapter container, HashSet<Registration> seen, int depth = 0)
    {
        // Through a Lazy, a generic class may need ever larger forms of itself.
        if (depth > MaxDepth)
        {
            return [];
        }

        var needs = new ConstructorNeeds(owner, container);
        foreach (var needed in needs.Services.Select(WithoutDeferral).SelectMany(needs.SuppliersOf))
        {
            if (needed.Role == RegistrationRole.Plumbing || needed.Lifetime == Lifetime.Singleton || !seen.Add(needed))
            {
                continue;
            }

            Type[] rest = needed.Lifetime == Lifetime.Scoped
                ? [needed.Class]
                : PathToScoped(needed, container, seen, depth + 1);
            if (rest is not [])
            {
                return [owner.Class, .. rest];
            }
        }

        return [];
    }

    // These resolve later, but from the same scope.
    private static Type WithoutDeferral(Type type) =>
        Types.Definition(type) == typeof(Lazy<>) || Types.Definition(type) == typeof(Func<>)
            ? WithoutDeferral(type.GenericTypeArguments[0])
            : type;
}
