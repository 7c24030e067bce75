namespace Interception;

/// <summary>
/// Warns of Autofac.Extras.DynamicProxy's <c>[Intercept]</c> on a class that has moved to markers, where nothing reads
/// it.
/// </summary>
internal sealed class CastleLeftoverCheck : Check
{
    public override IEnumerable<InterceptionProblem> OfService(PlannedService service)
    {
        var plan = service.Plan;
        var leftover = plan.Metadata.Class.Metadata.Entries
            .FirstOrDefault(entry =>
                Types.Hierarchy(entry.Attribute.GetType())
                    .Any(level => level.FullName == CastleProxies.InterceptAttribute));
        if (leftover is null || !plan.IsIntercepted)
        {
            yield break;
        }

        var mayHaveCastleProxy = CastleProxies.IsProxyType(plan.Registered.RuntimeType)
            || service.Registration.MayGetForeignProxy;
        if (mayHaveCastleProxy)
        {
            yield break;
        }

        yield return new(
            ProblemIds.InterceptLeftOver,
            Names.Full(plan.Type),
            $"{leftover} does nothing: the class has markers now, and its registration makes no Castle proxy.",
            "Replace it with [CastleInterceptor<T>], or take it off.")
        { IsWarning = true };
    }
}
