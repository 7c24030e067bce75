namespace Interception;

/// <summary>The chains of a class's methods, before it is known how the container provides the class.</summary>
/// <param name="Metadata">The class.</param>
/// <param name="Methods">One plan for each method.</param>
/// <param name="Problems">The markers that cannot run on any kind of proxy.</param>
/// <param name="TracksSelfCalls">Whether a marker needs to tell the object's calls on itself from others.</param>
internal sealed record ClassPlan(
    ClassMetadata Metadata, MethodPlan[] Methods, IReadOnlyList<InterceptionProblem> Problems, bool TracksSelfCalls)
{
    public Type Type => Metadata.Class.Type;

    /// <summary>Whether there is anything to do or to tell about the class.</summary>
    public bool IsRelevant =>
        Problems.Count > 0
        || Metadata.HeldBack.Count > 0
        || Metadata.Unloaded.Count > 0
        || Array.Exists(Methods, method => method.IsIntercepted || method.LeftOut.Count > 0);
}
