namespace Interception;

/// <summary>
/// Warns of the attributes of a service that cannot be loaded. Nothing can tell whether one of them is a guard.
/// </summary>
internal sealed class UnloadedAttributeCheck : Check
{
    public override IEnumerable<InterceptionProblem> OfService(PlannedService service) =>
        service.Plan.Metadata.Unloaded;
}
