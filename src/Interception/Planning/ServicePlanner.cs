namespace Interception;

/// <summary>Chooses the kind of proxy for one way of supplying a class, and finds the methods that it cannot reach.</summary>
internal sealed class ServicePlanner(ClassPlan plan, RegistrationShape registered)
{
    private static readonly Obstacle ContextNeedsOwnType = new(
        ProblemIds.NeedsOwnType,
        "EF Core finds a context's migrations and sets by its GetType(), so a proxy would lose them",
        "Put [Woven] on the context, or move the marker to a service that uses it and keep the context out of rules")
    { OffersOptOut = false };

    private static readonly Obstacle DisposedDirectly = new(
        ProblemIds.NeverReached,
        "the service needs a forwarding proxy, and the container disposes the object behind it",
        "Put [Woven] on the class, or let the container construct it with the build step on");

    private readonly List<InterceptionProblem> _problems = [.. plan.Problems];
    private readonly MethodPlan[] _marked = Array.FindAll(plan.Methods, method => NeedsProxy(method, registered));
    private readonly Type[] _interfaces = registered.RuntimeType.GetInterfaces();

    private Type Real => plan.Type;

    private bool HooksReachAny => plan.Methods.Count(method => method.IsIntercepted) > _marked.Length;

    private SelfCalls SelfCalls => field ??= new(Real);

    private BlockedMethods Blocked => field ??= new(Real, _problems);

    public ServicePlan Plan()
    {
        if (_marked.Length == 0)
        {
            return Finish(ProxyKind.None, Real, method => method);
        }

        if (!registered.CanBeWrapped || !Platform.CanGenerateProxies)
        {
            return Finish(ProxyKind.None, Real, WithoutProxy);
        }

        var closed = Array.FindAll(_marked, method => !CanSubclass(method));
        var exposed = ExposedClass();
        if (BaseNamed("Microsoft.EntityFrameworkCore.DbContext") is not null)
        {
            return exposed is null ? Forward(typeof(object)) : Refuse(ContextNeedsOwnType, isClosed: false);
        }

        if (registered.IsConstructed && closed.Length == 0)
        {
            return Subclass(isExposedAsClass: true);
        }

        // A shell of the real class comes first, because `is` and casts then work as they did.
        if (!registered.IsConstructed && closed.Length == 0 && Real.IsAssignableFrom(registered.RuntimeType) && ShellCheck.Find(Real) is null)
        {
            return Forward(Real);
        }

        if (exposed is null)
        {
            var subclassWillDo = registered.IsConstructed && (HooksReachAny || closed.Length < _marked.Length) && !closed.Any(IsOnInterface);

            // The host notices a worker's failure only if it is a BackgroundService.
            return subclassWillDo ? Subclass(isExposedAsClass: false) : Forward(BaseNamed("Microsoft.Extensions.Hosting.BackgroundService") ?? typeof(object));
        }

        var obstacle = ShellCheck.Find(exposed);
        if (obstacle is null && !(registered.IsConstructed && exposed == Real))
        {
            return Forward(exposed);
        }

        return registered.IsConstructed ? Subclass(isExposedAsClass: true) : Refuse(obstacle!, closed.Length > 0);
    }

    private static bool NeedsProxy(MethodPlan method, RegistrationShape registered) =>
        method.IsIntercepted && !registered.UsesHookOf(method.Scanned.Method, method.Scanned.Class.Type);

    private static Obstacle NotWoven(MethodPlan method, string whyNoProxy)
    {
        var owner = method.Method.DeclaringType!;
        var fix = owner.IsInterface
            ? "Implement the method in the class"
            : $"Put [Woven] on {Names.Short(owner)} in its own project, or override the method";
        var place = Application.Owns(owner.Assembly) ? Names.Short(owner) : owner.Assembly.GetName().Name;
        return new(ProblemIds.NotOverridable, $"{whyNoProxy}, and the build step has not woven the method in {place}", fix);
    }

    // Nothing can weave it, so a marker for all methods does without it, as it does without those inherited from the platform.
    private static bool IsPackagesOwn(MethodPlan method) =>
        method.IsInheritedFromOtherAssembly
        && !Application.Owns(method.Method.DeclaringType!.Assembly)
        && Array.TrueForAll(method.Chain, step => step.CoversManyMethods && !step.IsMandatory);

    private static bool IsMandatory(MethodPlan method) => Array.Exists(method.Chain, step => step.IsMandatory);

    private Type? BaseNamed(string name) => Types.Hierarchy(Real).FirstOrDefault(level => !level.IsGenericType && level.FullName == name);

    private MethodPlan WithoutProxy(MethodPlan method)
    {
        var reason = registered.CanBeWrapped ? "an app with PublishAot or PublishTrimmed has no proxies" : "a framework constructs the object";
        return IsPackagesOwn(method)
            ? method.Without(_ => true, $"it is inherited from a package, and {reason}")
            : Blocked.Block(method, NotWoven(method, reason));
    }

    private MethodPlan Unseen(MethodPlan method, string caller)
    {
        var cause = $"{caller} calls the method from inside the object, and the forwarding proxy that the service needs would not see that";
        var fix = registered.IsConstructed
            ? "Have the build step open the class ([Interceptable] does that), or make its methods virtual"
            : "Put [Woven] on the class, or let the container construct it";
        new Obstacle(ProblemIds.NeverReached, cause, fix) { OffersOptOut = false }
            .Report(Names.Of(Real, method.Method), method.Chain.Where(step => step.IsMandatory), _problems);
        return method;
    }

    private Type? ExposedClass()
    {
        var classes = registered.Services.Where(service => !service.IsInterface && service != typeof(object));
        return Real.IsGenericTypeDefinition ? (classes.Any() ? Real : null) : classes.MaxBy(service => Types.Hierarchy(service).Count());
    }

    private ServicePlan Subclass(bool isExposedAsClass) => Finish(ProxyKind.Subclass, registered.RuntimeType, method =>
        CanSubclass(method) ? method
        : isExposedAsClass || IsMandatory(method) ? Blocked.Block(method, NotOverridable(method))
        : OutOfReach(method));

    private ServicePlan Forward(Type baseType)
    {
        var reachesAny = HooksReachAny || _marked.Any(method => CanForward(method, baseType));
        return Finish(ProxyKind.Forwarding, baseType, method =>
            IsMandatory(method) && SelfCalls.CallerOf(method.Scanned.Method) is { } caller ? Unseen(method, caller)
            : method.Scanned.Method.IsDisposal && registered.IsOwned ? Blocked.Block(method, DisposedDirectly)
            : CanForward(method, baseType) ? method
            : !reachesAny || (method.Method.IsPublic && IsDeclaredBy(method, baseType)) ? Blocked.Block(method, Unreachable(method))
            : OutOfReach(method));
    }

    private ServicePlan Refuse(Obstacle obstacle, bool isClosed)
    {
        if (!isClosed)
        {
            obstacle.Report(Names.Full(Real), _marked.SelectMany(method => method.Chain), _problems);
        }

        return Finish(ProxyKind.None, Real, method =>
            !isClosed || CanSubclass(method) ? method.Without(_ => true, obstacle.Cause) : Blocked.Block(method, NotOverridable(method)));
    }

    // Callers cannot get at the method, so a marker for all methods loses nothing. One written on this method does.
    private MethodPlan OutOfReach(MethodPlan method) =>
        Array.TrueForAll(method.Chain, step => step.CoversManyMethods)
            ? method.Without(_ => true, "the types that the service is exposed as do not have the method")
            : Blocked.Block(method, Unreachable(method));

    private ServicePlan Finish(ProxyKind kind, Type baseType, Func<MethodPlan, MethodPlan> fit)
    {
        var methods = Array.ConvertAll(plan.Methods, method => NeedsProxy(method, registered) ? fit(method) : method);
        Blocked.ReportInherited(InterfacesThatWork);
        return new(plan, registered, kind, baseType, methods, _problems);
    }

    private Type[] InterfacesThatWork()
    {
        var withMarkers = _marked.SelectMany(method => method.Scanned.Method.Implements).Select(declaration => declaration.DeclaringType!).Distinct().ToList();
        Type[] narrowest = [.. withMarkers.Where(contract => !withMarkers.Exists(other => other != contract && other.IsAssignableTo(contract)))];
        if (narrowest is [] || ExposedClass() is null)
        {
            return [];
        }

        var trial = new ServicePlanner(plan, registered with { Services = narrowest }).Plan();
        return trial.Problems.Except(plan.Problems).Any() ? [] : narrowest;
    }

    private bool CanSubclass(MethodPlan method) => !Real.IsSealed && (method.Scanned.Method.IsOverridable || method.Scanned.Method.IsInterfaceOnly);

    private bool IsOnInterface(MethodPlan method) => method.Scanned.Method.Implements.Exists(declaration => _interfaces.Contains(declaration.DeclaringType));

    private bool CanForward(MethodPlan method, Type baseType) =>
        IsOnInterface(method)
        || (method.Method is { IsVirtual: true, IsFamily: false, IsFamilyAndAssembly: false } && IsDeclaredBy(method, baseType));

    private static bool IsDeclaredBy(MethodPlan method, Type baseType) =>
        method.Scanned.Method.Overrides.Append(method.Method).Any(declaration => declaration.DeclaringType!.IsAssignableFrom(baseType));

    private Obstacle Unreachable(MethodPlan method) =>
        registered.IsConstructed || (method.Method.IsPublic && !CanSubclass(method))
            ? NotOverridable(method)
            : new(
                ProblemIds.NeverReached,
                "the object comes from a factory or was handed in, so only calls through the types that it is exposed as are seen, "
                + "and they do not have this method",
                "Put [Woven] on the class, or let the container construct it");

    private Obstacle NotOverridable(MethodPlan method)
    {
        if (WovenClass.Of(Real) is { PrefersHooks: true })
        {
            return NotWoven(method, Real.IsSealed ? "the class is sealed" : "the method is not virtual");
        }

        var owner = Real.IsSealed ? Real : method.Method.DeclaringType!;
        var fact = Real.IsSealed ? "the class is sealed" : "the method is not virtual";
        var throughInterface = "expose the service only through interfaces that have the method";
        if (owner.Assembly != Real.Assembly)
        {
            return new(
                ProblemIds.NotOverridable,
                $"{fact}, and the build step cannot open a base class in another assembly, {owner.Assembly.GetName().Name}",
                $"Put [Interceptable] on {Names.Short(owner)} in its own project");
        }

        if (Array.TrueForAll(method.Chain, step => step.Source.Origin == MetadataOrigin.Rule))
        {
            return new(
                ProblemIds.NotOverridable,
                $"{fact}, and the build step does not know of rules",
                $"Put [Interceptable] on {Names.Short(Real)}, or {throughInterface}");
        }

        return new(
            ProblemIds.NotOverridable,
            $"{fact}, so the build step has not run on {Real.Assembly.GetName().Name} "
            + "(it is off or not imported, or the code came by hot reload) or cannot open a method of this kind",
            $"Rebuild with the build step on, or make the method virtual in an unsealed class, or {throughInterface}");
    }
}
