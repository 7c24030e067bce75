namespace Interception;

/// <summary>
/// The object is left as it is: the class needs a proxy and cannot have one, or no marker is left to run.
/// </summary>
/// <param name="obstacle">Why there can be no proxy.</param>
internal sealed class NoStrategy(Obstacle? obstacle) : Strategy
{
    /// <summary>For a plan in which no marker runs.</summary>
    public static NoStrategy Instance { get; } = new(obstacle: null);

    public override ProxyKind Kind => ProxyKind.None;

    public override string Name => "no proxy";

    // Methods that cannot be overridden are reported in place of the obstacle, since making them virtual may remove it
    // too. That never helps a DbContext, which has to keep its own type.
    public override Reach ReachOf(MethodPlan method, ServiceFacts service)
    {
        var reportsClosedMethod = service.Closed.Any(closed => !closed.MayBeSkipped);
        if (!reportsClosedMethod || service.IsDbContext)
        {
            return new Reach.ClassBlocked(obstacle!);
        }

        if (!service.CanOverride(method))
        {
            return MissedMethods.NotOverridable(method, service);
        }

        // Under ProblemAction.Warn those methods are only logged, so a guard needs its own problem to stop start-up.
        return method.IsGuarded ? new Reach.Blocked(obstacle!) : new Reach.LeftOut(obstacle!.Cause);
    }
}
