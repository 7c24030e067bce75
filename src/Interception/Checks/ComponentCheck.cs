namespace Interception;

/// <summary>
/// Finds an interceptor, guard or pipe that cannot be built, because a dependency is missing or leads back to the
/// intercepted service.
/// </summary>
internal sealed class ComponentCheck : Check
{
    /// <summary>Why the container could not build the component, or null.</summary>
    /// <param name="component">Its class or service type.</param>
    /// <param name="container">Where it is asked for.</param>
    /// <param name="intercepted">The registration that it is built with, if there is one.</param>
    public static Obstacle? Find(Type component, InterceptedContainer container, Registration? intercepted = null)
    {
        var name = Names.Short(component);
        return container.Adapter.FindComponent(component) is { } registration
            ? new Walk(container, intercepted).Visit(registration)
            : NotBuildable(
                $"{name} is not registered, and is abstract or has no public constructor", $"Register {name}");
    }

    public override IEnumerable<InterceptionProblem> OfService(PlannedService service)
    {
        var problems = new List<InterceptionProblem>();
        foreach (var steps in service.Plan.ComponentSteps.ToLookup(step => step.Component!))
        {
            if (Find(steps.Key, service.Container, service.Registration) is not { } obstacle)
            {
                continue;
            }

            if (obstacle.Id == ProblemIds.InterceptorCycle && steps.Any(step => step.IsMandatory))
            {
                var fix = $"Keep {Names.Short(steps.Key)} off the services that it needs: leave them out of its rule, "
                    + "or take its marker off them";
                obstacle = obstacle with { Fix = fix };
            }

            obstacle.Report(Names.Full(service.Plan.Type), steps, problems, maySkip: false);
            service.LeaveOut(steps.Key, obstacle.Cause);
        }

        return problems;
    }

    private static Obstacle NotBuildable(string cause, string fix) =>
        new(ProblemIds.InterceptorNotBuildable, cause, fix) { OffersOptOut = false };

    private sealed class Walk(InterceptedContainer container, Registration? intercepted)
    {
        private readonly HashSet<Registration> _seen = [];
        private readonly List<Type> _path = [];

        public Obstacle? Visit(Registration registration)
        {
            if (registration.Equals(intercepted))
            {
                return Cycle(registration.DeclaredType);
            }

            if (!_seen.Add(registration) || registration.Constructors is [])
            {
                return null;
            }

            _path.Add(registration.DeclaredType);
            var ofConstructor = new ConstructorNeeds(registration, container.Adapter);
            var obstacle = VisitConstructor(ofConstructor) ?? VisitComponents(registration);
            _path.RemoveAt(_path.Count - 1);
            return obstacle;
        }

        private static string Describe(IEnumerable<Type> path) => string.Join(" -> ", path.Select(Names.Short));

        private Obstacle Cycle(Type type) => new(
            ProblemIds.InterceptorCycle,
            $"its interceptor needs the service that it intercepts ({Describe([type, .. _path, type])})",
            $"Have {Names.Short(_path.LastOrDefault() ?? type)} {container.HowToDefer}, "
            + "and put [NoIntercept] on the methods that it calls")
        { OffersOptOut = false };

        private Obstacle? VisitConstructor(ConstructorNeeds needs)
        {
            if (needs.Missing is { } missing)
            {
                return NotBuildable(
                    $"{Describe(_path)} needs {Names.Short(missing)}, which is not registered",
                    $"Register {Names.Short(missing)}");
            }

            return needs.Services
                .SelectMany(needs.SuppliersOf)
                .Select(Visit)
                .FirstOrDefault(found => found is not null);
        }

        // A dependency that is marked itself reports its own missing services.
        private Obstacle? VisitComponents(Registration registration)
        {
            var components =
                container.PlanToConstruct(registration)?.ComponentSteps.Select(step => step.Component!).Distinct()
                    ?? [];
            var registrations = components.Select(container.Adapter.FindComponent).OfType<Registration>();
            return registrations.Select(Visit).FirstOrDefault(found => found is { Id: ProblemIds.InterceptorCycle });
        }
    }
}
