namespace Interception;

/// <summary>
/// Reports what markers have left for start-up: their warnings, and what they want to know of the built container, with
/// <see cref="MarkerContext.RefuseUnless"/>.
/// </summary>
internal sealed class RequirementCheck : Check
{
    public static List<InterceptionProblem> Find(ServicePlan plan, IServiceProvider services)
    {
        var problems = new List<InterceptionProblem>();
        foreach (var method in plan.AllMethods)
        {
            foreach (var step in method.Chain.Where(step => step.Requirements is not []))
            {
                var unmet = step.Requirements
                    .Where(requirement => !(requirement.MaySkip && step.MayBeSkipped))
                    .Select(requirement => Test(requirement, services))
                    .FirstOrDefault(found => found is not null);
                unmet?.Report(Names.Of(plan.Type, method.Method), [step], problems, maySkip: false);
            }
        }

        return problems;
    }

    public static IEnumerable<InterceptionProblem> WarningsOf(ServicePlan plan) =>
        plan.AllMethods.SelectMany(method => method.Chain).SelectMany(step => step.Warnings);

    public override IEnumerable<InterceptionProblem> OfApplication(IScopeAdapter root) =>
        root.Container.Plan.Services.SelectMany(plan => Find(plan, root));

    public override IEnumerable<InterceptionProblem> OfService(PlannedService service) =>
        WarningsOf(service.Plan).Concat(service.Container.Root is { } root ? Find(service.Plan, root) : []);

    private static Obstacle? Test(Requirement requirement, IServiceProvider services)
    {
        try
        {
            return requirement.FindObstacle(services) is var (cause, fix) ? Unmet(cause, fix) : null;
        }
        catch (Exception error)
        {
            var (cause, fix) = requirement.IfTestThrows;
            return Unmet($"{cause} ({error.GetType().Name}: {error.Message.TrimEnd('.')})", fix);
        }

        static Obstacle Unmet(string cause, string fix) =>
            new(ProblemIds.MarkerRefused, cause, fix) { OffersOptOut = false };
    }
}
