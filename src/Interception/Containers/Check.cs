namespace Interception;

/// <summary>
/// One kind of mistake in a container's set-up. It overrides the moments at which that can be seen. Its problems join
/// all others of that moment in one exception, or are logged.
/// </summary>
internal abstract class Check
{
    /// <summary>
    /// When all registrations are made, before anything is constructed. Again for each scope that has registrations of
    /// its own.
    /// </summary>
    public virtual IEnumerable<InterceptionProblem> OfContainer(InterceptedContainer container) => [];

    /// <summary>For each marked service: with the container's, or when its class turns up.</summary>
    public virtual IEnumerable<InterceptionProblem> OfService(PlannedService service) => [];

    /// <summary>When a factory, or the like, has first made an object of a type.</summary>
    public virtual IEnumerable<InterceptionProblem> OfProduct(
        Type type, Registration registration, InterceptedContainer container) => [];

    /// <summary>When the container is built and can resolve.</summary>
    public virtual IEnumerable<InterceptionProblem> OfApplication(IScopeAdapter root) => [];
}
