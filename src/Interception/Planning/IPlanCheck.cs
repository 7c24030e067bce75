namespace Interception;

/// <summary>A marker that has something to warn of once it is known how its class is intercepted.</summary>
internal interface IPlanCheck
{
    /// <summary>Called once for each plan and marker type.</summary>
    InterceptionProblem? Check(ServicePlan plan);
}
