using System.Reflection;

namespace Interception;

/// <summary>
/// Warns of attributes that a Castle interceptor read from an interface's method, and will not find on the class's.
/// </summary>
internal sealed class CastleInterfaceAttributeCheck : Check
{
    public override IEnumerable<InterceptionProblem> OfService(PlannedService service)
    {
        // A proxy that has only the interfaces gives their methods.
        var plan = service.Plan;
        if (!plan.Strategy.HandsOutObjectsOf(plan.Type))
        {
            return [];
        }

        var problems =
            from method in plan.AllMethods
            from step in method.Chain
            where step.Source.Attribute is ICastleMarker { HasChosenMethod: false }
                && !method.Scanned.Method.IsInterfaceOnly
            from missing in MissingFrom(method, plan.Type)
            select (Marker: step.Source.Attribute.GetType(), Problem: new InterceptionProblem(
                ProblemIds.InterfaceAttributesUnseen,
                Names.Full(plan.Type),
                $"{step.Source} gets the class's method as invocation.Method, "
                + $"and so does not see {Names.Attribute(missing.Attribute)} "
                + $"of {Names.Of(missing.Declaration.DeclaringType!, missing.Declaration)}.",
                "If the interceptor was on an interface proxy, set InterfaceProxy = true on the marker. "
                + "Otherwise set it to false.")
            { IsWarning = true });
        return problems.DistinctBy(found => found.Marker).Select(found => found.Problem);
    }

    private static IEnumerable<(MethodInfo Declaration, Type Attribute)> MissingFrom(MethodPlan method, Type real) =>
        from declaration in method.Scanned.Method.Implements
        where !Framework.Owns(declaration.DeclaringType!)
        from attribute in CastleInterfaceAttributes.WrittenOn(declaration)
            .Except(CastleInterfaceAttributes.WrittenOn(method.Method, real))
        select (declaration, attribute);
}
