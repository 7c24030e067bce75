namespace Interception;

/// <summary>
/// Warns of an <c>[Authorize]</c> on a marked service. Beside markers it looks like one, but only ASP.NET Core enforces
/// it, and only on an endpoint.
/// </summary>
internal sealed class AuthorizeCheck : Check
{
    /// <summary>
    /// Registered by the web package, which repeats this check once the app has mapped its endpoints.
    /// </summary>
    public interface IEndpoints
    {
        /// <summary>
        /// Whether an endpoint has such an attribute of the class in its metadata. Null until the endpoints are mapped.
        /// </summary>
        bool? Enforce(Type type, MetadataEntry authorize);
    }

    public static bool IsAuthorize(Attribute attribute) =>
        attribute.GetType().GetInterface("IAuthorizeData") is not null;

    public static IEnumerable<InterceptionProblem> Find(ServicePlan plan, Func<MetadataEntry, bool> isEnforced) =>
        from entry in MvcCheck.EntriesOf(plan.Metadata).Where(entry => IsAuthorize(entry.Attribute)).Distinct()
        where plan.IsIntercepted
            && !IsServedByFramework(plan.Type)
            && !isEnforced(entry)
        select new InterceptionProblem(
            ProblemIds.AuthorizeIgnored,
            entry is { Origin: MetadataOrigin.Declared, Level: MetadataLevel.Method }
                ? Names.Of(plan.Type, entry.WrittenOn!)
                : Names.Full(plan.Type),
            $"{entry} is no marker, so a call of the service is not checked. "
            + "ASP.NET Core enforces it only on an endpoint.",
            "Use [RequireAuthorization] from the package Interception.Authorization, "
            + "which takes a policy and roles too, "
            + "or a guard of your own, as in [UseGuard<T>]. Or move the attribute to the endpoint that calls the "
            + "service.")
        { IsWarning = true };

    public override IEnumerable<InterceptionProblem> OfService(PlannedService service) => Find(service.Plan, entry =>
        service.Container.CanSupply(typeof(IEndpoints))
        && (RootOf(service.Container)?.GetService(typeof(IEndpoints)) as IEndpoints)
            ?.Enforce(service.Plan.Type, entry) != false);

    private static IScopeAdapter? RootOf(InterceptedContainer container) =>
        container.Parent is { } parent ? RootOf(parent) : container.Root;

    // The framework reads these classes' attributes itself, also those that are in no endpoint's metadata, as on a
    // hub's method.
    private static bool IsServedByFramework(Type type) =>
        Controllers.IsController(type)
        || FrameworkKind.Of(type) is { IsEntryPoint: true }
        || FrameworkKind.Of(type) == FrameworkKind.Component;
}
