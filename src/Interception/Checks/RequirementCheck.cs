namespace Interception;

/// <summary>Asks the built container what markers have wanted to know of it, with <see cref="MarkerContext.RefuseUnless"/>.</summary>
internal sealed class RequirementCheck : Check
{
    public static List<InterceptionProblem> Find(ServicePlan plan, IServiceProvider services)
    {
        var problems = new List<InterceptionProblem>();
        foreach (var method in plan.AllMethods)
        {
            foreach (var step in method.Chain.Where(step => step.Requirements is not []))
            {
                var unmet = step.Requirements.Select(requirement => Test(requirement, services)).FirstOrDefault(found => found is not null);
                unmet?.Report(Names.Of(plan.Type, method.Method), [step], problems, maySkip: false);
            }
        }

        return problems;
    }

    public override IEnumerable<InterceptionProblem> OfApplication(IScopeAdapter root) => root.Container.Plan.Services.SelectMany(plan => Find(plan, root));

    public override IEnumerable<InterceptionProblem> OfService(PlannedService service) => service.Container.Root is { } root ? Find(service.Plan, root) : [];

    private static Obstacle? Test(Requirement requirement, IServiceProvider services)
    {
        try
        {
            return requirement.IsMet(services) ? null : Unmet(requirement.Cause);
        }
        catch (Exception error)
        {
            return Unmet($"{requirement.Cause} ({error.GetType().Name}: {error.Message.TrimEnd('.')})");
        }

        Obstacle Unmet(string cause) => new(ProblemIds.MarkerRefused, cause, requirement.Fix) { OffersOptOut = false };
    }
}
