namespace Interception;

/// <summary>Whether a strategy sees the calls of one marked method, and what the user is told if it does not.</summary>
internal record Reach
{
    /// <summary>The strategy sees the calls.</summary>
    public static Reach Full { get; } = new();

    /// <summary>Whether the method's markers stay in the plan.</summary>
    public bool KeepsMarkers => this is not (LeftOut or Blocked or ClassBlocked);

    /// <summary>
    /// Whether the user gets a problem for the method. A rule with <c>SkipUnsupported()</c> has asked for none.
    /// </summary>
    public bool IsProblemFor(MethodPlan method) =>
        this is Blocked or ClassBlocked or MissesSelfCall && !method.MayBeSkipped;

    /// <summary>The markers do not run, and nothing is lost by that. Only the plan says so.</summary>
    public sealed record LeftOut(string Reason) : Reach;

    /// <summary>The markers cannot run on this method.</summary>
    public sealed record Blocked(Obstacle Obstacle) : Reach;

    /// <summary>No marker can run on a proxy of the class. That is one problem for all its methods.</summary>
    public sealed record ClassBlocked(Obstacle Obstacle) : Reach;

    /// <summary>The markers run, but a call from inside the object would skip a guard.</summary>
    public sealed record MissesSelfCall(Obstacle Obstacle) : Reach;
}
