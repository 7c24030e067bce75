namespace Interception;

/// <summary>
/// The container hands out a second, generated object, which passes each call on to the real one. It does not see the
/// calls that the real object makes on itself.
/// </summary>
/// <param name="baseType">
/// The class that the proxy derives from, as an empty shell, or <see cref="object"/>. It has all the interfaces.
/// </param>
internal sealed class ForwardingStrategy(Type baseType) : Strategy
{
    private static readonly Reach DisposedDirectly = new Reach.Blocked(new(
        ProblemIds.NeverReached,
        "the service needs a forwarding proxy, and the container disposes the object behind it",
        "Put [Woven] on the class, or let the container construct it with the build step on"));

    public override ProxyKind Kind => ProxyKind.Forwarding;

    public override string Name => "forwarding proxy";

    public override bool Wraps => true;

    public override bool HandsOutObjectsOf(Type real) => real.IsAssignableFrom(baseType);

    public override Reach ReachOf(MethodPlan method, ServiceFacts service)
    {
        if (method.IsGuarded && service.SelfCalls.CallerOf(method.Scanned.Method) is { } caller)
        {
            return GuardMissed(caller, service);
        }

        if (method.Scanned.Method.IsDisposal && service.Registered.IsOwned)
        {
            return DisposedDirectly;
        }

        if (CanForward(method, service))
        {
            return Reach.Full;
        }

        var callersSeeIt = method.Method.IsPublic && IsOnBaseType(method);
        var reachesAny = service.IsPartlyWoven || service.LeftForProxy.Any(other => CanForward(other, service));
        return callersSeeIt || !reachesAny
            ? MissedMethods.Unreachable(method, service)
            : MissedMethods.NotExposed(method, service);
    }

    public override IEnumerable<string> NotesOn(ServicePlan plan)
    {
        var why = plan.Registered.IsConstructed
            ? "The class is sealed or its methods are not virtual"
            : "The container does not construct the object";
        var exception = plan.WovenUse == WovenUse.None ? "" : ", except on woven methods";
        return [$"{why}, so calls that it makes on itself are not intercepted{exception}."];
    }

    public override ProxyShape ShapeOf(ServicePlan plan, ClassMethod[] intercepted) =>
        new(plan.Type, plan.Registered.RuntimeType, baseType, intercepted) { Forwards = true };

    public override object NewWrapper(RunnablePlan plan) => plan.Proxies!.NewShell();

    public override object Connect(object instance, object? wrapper, ObjectContext context, RunnablePlan plan) =>
        plan.Proxies!.Connect(proxy: wrapper ?? NewWrapper(plan), target: instance, context);

    private static Reach.MissesSelfCall GuardMissed(string caller, ServiceFacts service)
    {
        var cause = $"{caller} calls the method from inside the object, "
            + "and the forwarding proxy that the service needs would not see that";
        var fix = service.IsConstructed
            ? "Have the build step open the class ([Interceptable] does that), or make its methods virtual"
            : "Put [Woven] on the class, or let the container construct it";
        return new(new(ProblemIds.NeverReached, cause, fix) { OffersOptOut = false });
    }

    private bool CanForward(MethodPlan method, ServiceFacts service) =>
        service.IsOnInterface(method)
        || (method.Method is { IsVirtual: true, IsFamily: false, IsFamilyAndAssembly: false } && IsOnBaseType(method));

    private bool IsOnBaseType(MethodPlan method) =>
        method.Scanned.Method.Overrides
            .Append(method.Method)
            .Any(declaration => declaration.DeclaringType!.IsAssignableFrom(baseType));
}
