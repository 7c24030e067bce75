namespace Interception;

/// <summary>
/// Makes a service's plan: takes a strategy from the table, and leaves out or reports the methods that it does not
/// reach.
/// </summary>
internal sealed class ServicePlanner
{
    private readonly ServiceFacts _service;
    private readonly Strategy _strategy;
    private readonly List<InterceptionProblem> _problems;
    private readonly BlockedMethods _blocked;
    private Obstacle? _classObstacle;

    private ServicePlanner(ServiceFacts service)
    {
        _service = service;
        _strategy = StrategyTable.StrategyFor(service);
        _problems = [.. service.Plan.Problems];
        _blocked = new(service.Class, _problems);
    }

    public static ServicePlan Plan(ClassPlan plan, RegistrationShape registered) =>
        new ServicePlanner(new(plan, registered, StrategyTable.WovenUseFor(plan, registered))).Plan();

    private ServicePlan Plan()
    {
        var methods = Array.ConvertAll(
            _service.Plan.Methods, method => _service.NeedsProxy(method) ? Fit(method) : method);
        var steps = _service.LeftForProxy.SelectMany(method => method.Chain);
        _classObstacle?.Report(Names.Full(_service.Class), steps, _problems);
        _blocked.ReportInherited(InterfacesThatWork);
        return new(_service.Plan, _service.Registered, _service.WovenUse, _strategy, methods, _problems);
    }

    private MethodPlan Fit(MethodPlan method)
    {
        switch (_strategy.ReachOf(method, _service))
        {
            case Reach.LeftOut(var reason):
                return method.Without(_ => true, reason);
            case Reach.Blocked(var obstacle):
                return _blocked.Block(method, obstacle);
            case Reach.ClassBlocked(var obstacle):
                _classObstacle = obstacle;
                return method.Without(_ => true, obstacle.Cause);
            case Reach.MissesSelfCall(var obstacle):
                var guards = method.Chain.Where(step => step.IsMandatory);
                obstacle.Report(Names.Of(_service.Class, method.Method), guards, _problems);
                return method;
            default:
                return method;
        }
    }

    // For a problem's fix. The interfaces are offered only if a registration as those would have no problem of its own.
    private Type[] InterfacesThatWork()
    {
        var withMarkers = _service.LeftForProxy
            .SelectMany(method => method.Scanned.Method.Implements)
            .Select(declaration => declaration.DeclaringType!)
            .Distinct()
            .ToList();
        Type[] narrowest = [.. withMarkers.Where(contract => !withMarkers.Exists(other => Extends(other, contract)))];
        static bool Extends(Type other, Type contract) => other != contract && other.IsAssignableTo(contract);

        if (narrowest is [] || _service.ExposedClass is null)
        {
            return [];
        }

        var asInterfaces = _service.Registered with { Services = narrowest };
        var narrowed = new ServiceFacts(_service.Plan, asInterfaces, _service.WovenUse);
        return StrategyTable.HasProblem(narrowed) ? [] : narrowest;
    }
}
