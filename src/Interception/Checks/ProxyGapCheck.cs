using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// Warns of the calls that a service's proxy will miss, and that a woven class would not. For a guard they are a
/// problem of the plan.
/// </summary>
internal sealed class ProxyGapCheck : Check
{
    // Reading a class's code is slow, and each scope with registrations of its own checks them again.
    private static readonly ConditionalWeakTable<ServicePlan, InterceptionProblem[]> ByPlan = [];

    public override IEnumerable<InterceptionProblem> OfService(PlannedService service)
    {
        var plan = service.Plan;
        var mayHaveGap = plan.Strategy.Wraps
            || (plan.Strategy.ReplacesConstructor && plan.AllMethods.Any(method => method.LeftOut.Count > 0));
        if (!mayHaveGap || plan.Problems.Count > 0 || plan.Type.IsValueType || !Application.Owns(plan.Type.Assembly))
        {
            return [];
        }

        var marked = service.Container.Planner.ClassPlanOf(plan.Type)!.Methods.Where(method => method.IsIntercepted);
        return ByPlan.GetOrAdd(
            plan,
            _ => [.. MissedSelfCalls(plan), .. MissedClassCalls(plan), .. MissingBuildStep(plan, marked)]);
    }

    private static IEnumerable<InterceptionProblem> MissedSelfCalls(ServicePlan plan)
    {
        if (!plan.Strategy.Wraps)
        {
            yield break;
        }

        var selfCalls = new SelfCalls(plan.Type);
        var missed = plan.AllMethods
            .Where(method => method.IsIntercepted && !plan.InterceptsItself(method.Scanned.Method))
            .Select(method => (Method: method, Caller: selfCalls.CallerOf(method.Scanned.Method)))
            .Where(call => call.Caller is not null)
            .ToList();
        if (missed.Count > 0)
        {
            var each = missed.Select(call => $"{call.Caller} calls {Names.Signature(call.Method.Method)}");
            var calls = string.Join(", and ", each);
            yield return new(
                ProblemIds.SelfCallMissed,
                Names.Full(plan.Type),
                $"{Obstacle.MarkersOf(missed.SelectMany(call => call.Method.Chain))} does not run where {calls}: "
                + "the service has a forwarding proxy, which does not see calls inside the object.",
                $"Put [Woven] on {Names.Short(plan.Type)}.")
            { IsWarning = true };
        }
    }

    // A shell inherits a method that it cannot override, so a call through the class goes past the proxy.
    private static IEnumerable<InterceptionProblem> MissedClassCalls(ServicePlan plan)
    {
        var missed = plan.AllMethods
            .Where(method => plan.Strategy.Wraps && method.IsIntercepted)
            .Where(method => !plan.InterceptsItself(method.Scanned.Method))
            .Where(method => method.Method is { IsPublic: true, DeclaringType.IsInterface: false })
            .Where(method => !method.Scanned.Method.IsOverridable)
            .Where(method => plan.Services.Any(service => service.IsAssignableTo(method.Method.DeclaringType)))
            .ToList();
        if (missed.Count > 0)
        {
            var names = string.Join(" and ", missed.Select(method => Names.Signature(method.Method)));
            yield return new(
                ProblemIds.OnlyThroughInterfaces,
                Names.Full(plan.Type),
                $"{Obstacle.MarkersOf(missed.SelectMany(method => method.Chain))} runs only on calls through its "
                + $"interfaces, since a forwarding proxy cannot override {names}.",
                $"Put [Woven] on {Names.Short(plan.Type)}, or expose it only through interfaces.")
            { IsWarning = true };
        }
    }

    private static IEnumerable<InterceptionProblem> MissingBuildStep(ServicePlan plan, IEnumerable<MethodPlan> marked)
    {
        var closed = marked.Where(method => IsClosed(method, plan));
        var written = closed
            .SelectMany(method => method.Chain)
            .Where(step => step.Source.Origin != MetadataOrigin.Rule);
        var isWoven = WovenClass.Of(plan.Type) is { IsSelected: true };
        if (plan.Registered.IsConstructed && !isWoven && written.ToList() is [_, ..] steps)
        {
            yield return new(
                ProblemIds.OnlyThroughInterfaces,
                Names.Full(plan.Type),
                $"{Obstacle.MarkersOf(steps)} runs only on calls through its interfaces, "
                + $"since the build step has not run on {plan.Type.Assembly.GetName().Name}.",
                "Turn the build step on for that project. It makes the methods virtual, or with [Woven] weaves them.")
            { IsWarning = true };
        }
    }

    private static bool IsClosed(MethodPlan method, ServicePlan plan) =>
        !method.IsInheritedFromOtherAssembly
        && (plan.Type.IsSealed || method.Scanned.Method is { IsOverridable: false, IsInterfaceOnly: false });
}
