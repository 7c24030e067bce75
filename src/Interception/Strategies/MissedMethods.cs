namespace Interception;

/// <summary>The causes and fixes for a marked method whose calls a strategy does not see.</summary>
internal static class MissedMethods
{
    private const string ThroughInterfaces = "expose the service only through interfaces that have the method";

    private static readonly Reach.Blocked NotOnExposedTypes = new(new(
        ProblemIds.NeverReached,
        "the object comes from a factory or was handed in, so only calls through the types that it is exposed as "
        + "are seen, and they do not have this method",
        "Put [Woven] on the class, or let the container construct it"));

    /// <summary>
    /// Callers cannot get at the method. A marker for all methods loses nothing by that, but one written on this method
    /// does.
    /// </summary>
    public static Reach NotExposed(MethodPlan method, ServiceFacts service) =>
        Array.TrueForAll(method.Chain, step => step.CoversManyMethods)
            ? new Reach.LeftOut("the types that the service is exposed as do not have the method")
            : Unreachable(method, service);

    /// <summary>
    /// No call gets to the method through the proxy. The cause that is given is the one that the user can cure.
    /// </summary>
    public static Reach.Blocked Unreachable(MethodPlan method, ServiceFacts service) =>
        service.IsConstructed || (method.Method.IsPublic && !service.CanOverride(method))
            ? NotOverridable(method, service)
            : NotOnExposedTypes;

    /// <summary>The method is not woven, and no proxy can stand in.</summary>
    public static Reach.Blocked NotWoven(MethodPlan method, string whyNoProxy)
    {
        var owner = method.Method.DeclaringType!;
        var place = Application.Owns(owner.Assembly) ? Names.Short(owner) : owner.Assembly.GetName().Name;
        var fix = owner.IsInterface
            ? "Implement the method in the class"
            : $"Put [Woven] on {Names.Short(owner)} in its own project, or override the method";
        return Closed($"{whyNoProxy}, and the build step has not woven the method in {place}", fix);
    }

    /// <summary>
    /// The class is sealed or the method is not virtual. The fix depends on why the build step has not changed that.
    /// </summary>
    public static Reach.Blocked NotOverridable(MethodPlan method, ServiceFacts service)
    {
        var real = service.Class;
        var fact = real.IsSealed ? "the class is sealed" : "the method is not virtual";
        if (WovenClass.Of(real) is { PrefersWeaving: true })
        {
            return NotWoven(method, fact);
        }

        var owner = real.IsSealed ? real : method.Method.DeclaringType!;
        if (owner.Assembly != real.Assembly)
        {
            return Closed(
                $"{fact}, and the build step cannot open a base class in another assembly, "
                + $"{owner.Assembly.GetName().Name}",
                $"Put [Interceptable] on {Names.Short(owner)} in its own project");
        }

        if (Array.TrueForAll(method.Chain, step => step.Source.Origin == MetadataOrigin.Rule))
        {
            return Closed(
                $"{fact}, and the build step does not know of rules",
                $"Put [Interceptable] on {Names.Short(real)}, or {ThroughInterfaces}");
        }

        return Closed(
            $"{fact}, so the build step has not run on {real.Assembly.GetName().Name} "
            + "(it is off or not imported, or the code came by hot reload) or cannot open a method of this kind",
            $"Rebuild with the build step on, or make the method virtual in an unsealed class, or {ThroughInterfaces}");
    }

    private static Reach.Blocked Closed(string cause, string fix) => new(new(ProblemIds.NotOverridable, cause, fix));
}
