namespace Interception;

/// <summary>
/// The one place that chooses how an object is intercepted. It asks two questions, and for each the first row that fits
/// decides.
/// </summary>
/// <remarks>
/// The build step weaves some classes in place of opening them. Others it weaves <i>on standby</i>: a guarded class in
/// the default mode gets a proxy where one will do, and its woven code serves where none does.
/// </remarks>
internal static class StrategyTable
{
    private static readonly Obstacle ContextNeedsOwnType = new(
        ProblemIds.NeedsOwnType,
        "EF Core finds a context's migrations and sets by its GetType(), so a proxy would lose them",
        "Put [Woven] on the context, or move the marker to a service that uses it and keep the context out of rules")
    { OffersOptOut = false };

    /// <summary>The first question: which of the class's woven methods intercept their own calls?</summary>
    public static WovenUse WovenUseFor(ClassPlan plan, RegistrationShape registered)
    {
        if (WovenClass.Of(plan.Type) is not { } woven)
        {
            return WovenUse.None;
        }

        var onStandby = registered.IsConstructed ? WovenUse.WhereNoSubclassCan : WovenUse.None;
        return registered switch
        {
            // The container only takes a type, so the object has to attach itself. Without twins, only a proxy's
            // constructor can.
            { IsConstructedByType: true } when !WovenClass.HasTwins(plan.Type) && NeedsNoProxy(With(WovenUse.All)) =>
                WovenUse.None,

            _ when woven.PrefersWeaving || registered.PrefersWeaving => WovenUse.All,

            // The class is on standby from here on.
            _ when ProxyFallsShort(With(onStandby)) => WovenUse.All,
            _ => onStandby,
        };

        ServiceFacts With(WovenUse use) => new(plan, registered, use);
    }

    /// <summary>The second question: what intercepts the marked methods that are left?</summary>
    /// <remarks>
    /// The platform is asked outside the table, so that the trimmer can remove what only proxies need.
    /// </remarks>
    public static Strategy StrategyFor(ServiceFacts service) =>
        Platform.CanGenerateProxies ? WhereProxiesExist(service) : WovenStrategy.Instance;

    /// <summary>Whether the service's strategy misses a method in a way that is a problem.</summary>
    public static bool HasProblem(ServiceFacts service)
    {
        var strategy = StrategyFor(service);
        return service.LeftForProxy.Any(method => strategy.ReachOf(method, service).IsProblemFor(method));
    }

    private static Strategy WhereProxiesExist(ServiceFacts service) => service switch
    {
        // No proxy is needed, or a framework keeps the object as it has made it.
        { LeftForProxy: [] } or { Registered.CanBeWrapped: false } => WovenStrategy.Instance,

        // EF Core has to see the context's own type, so a proxy can only stand for its interfaces.
        { IsDbContext: true, ExposedClass: null } => new ForwardingStrategy(typeof(object)),
        { IsDbContext: true } => new NoStrategy(ContextNeedsOwnType),

        // The container constructs the object, and can construct a subclass instead.
        { IsConstructed: true, Closed: [] } => new SubclassStrategy(service.RuntimeType, isExposedAsClass: true),
        { IsConstructed: true, ExposedClass: null, SubclassReachesInterfaces: true } =>
            new SubclassStrategy(service.RuntimeType, isExposedAsClass: false),
        { IsConstructed: true, IsExposedAsItself: true } or { IsConstructed: true, ShellObstacle: not null } =>
            new SubclassStrategy(service.RuntimeType, isExposedAsClass: true),

        // The object exists already, or a subclass would miss methods, so it is wrapped. The wrapper derives from the
        // real class if it can, since `is` and casts then work as they did.
        { Closed: [], RealClassCanBeShell: true } => new ForwardingStrategy(service.Class),
        { ExposedClass: null } => new ForwardingStrategy(service.BackgroundServiceClass ?? typeof(object)),
        { ShellObstacle: null } => new ForwardingStrategy(service.ExposedClass),
        _ => new NoStrategy(service.ShellObstacle),
    };

    private static bool NeedsNoProxy(ServiceFacts service)
    {
        var strategy = StrategyFor(service);
        return service.IsPartlyWoven
            && !service.LeftForProxy.Any(method => strategy.ReachOf(method, service).KeepsMarkers);
    }

    // Weaving is no cure unless it takes some method off the proxy.
    private static bool ProxyFallsShort(ServiceFacts service) =>
        service.LeftForProxy.Any(method =>
            WovenUse.All.Covers(method.Scanned.Method, service.Class, service.RuntimeType))
        && HasProblem(service);
}
