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

    // Methods that cannot be overridden are the user's first problem, and curing that may cure the other. A context's
    // is cured only by weaving.
    public override Reach ReachOf(MethodPlan method, ServiceFacts service)
    {
        var reportsClosedMethod = service.Closed.Any(closed => Array.Exists(closed.Chain, step => !step.MayBeSkipped));
        if (!reportsClosedMethod || service.IsDbContext)
        {
            return new Reach.ClassBlocked(obstacle!);
        }

        if (!service.CanOverride(method))
        {
            return MissedMethods.NotOverridable(method, service);
        }

        // The other methods' problem may be only logged, and a guard has to stop start-up.
        return method.IsGuarded ? new Reach.Blocked(obstacle!) : new Reach.LeftOut(obstacle!.Cause);
    }
}
