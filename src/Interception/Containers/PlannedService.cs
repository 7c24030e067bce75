namespace Interception;

/// <summary>A marked service while it is checked.</summary>
internal sealed class PlannedService(ServicePlan plan, Registration registration, InterceptedContainer container)
{
    public ServicePlan Plan { get; private set; } = plan;

    public Registration Registration => registration;

    public InterceptedContainer Container => container;

    /// <summary>
    /// Takes the steps that need the component out of the plan, for a container that goes on after the problem.
    /// </summary>
    public void LeaveOut(Type component, string reason) => Plan = Plan.Without(component, reason);
}
