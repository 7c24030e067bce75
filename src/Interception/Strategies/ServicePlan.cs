namespace Interception;

/// <summary>How one registered class is intercepted.</summary>
public sealed class ServicePlan
{
    private readonly ClassPlan _class;

    internal ServicePlan(
        ClassPlan plan,
        RegistrationShape registered,
        WovenUse wovenUse,
        Strategy chosen,
        MethodPlan[] methods,
        IReadOnlyList<InterceptionProblem> problems)
    {
        _class = plan;
        Registered = registered;
        WovenUse = wovenUse;
        AllMethods = methods;
        Problems = problems;
        IsIntercepted = Array.Exists(methods, method => method.IsIntercepted);

        // Problems may have left the chosen proxy with nothing to do.
        var needsProxy = Array.Exists(
            methods, method => method.IsIntercepted && !InterceptsItself(method.Scanned.Method));
        Strategy = needsProxy ? chosen : IsIntercepted ? WovenStrategy.Instance : NoStrategy.Instance;
    }

    /// <summary>The real class.</summary>
    public Type Type => _class.Type;

    /// <summary>The types that it is exposed as.</summary>
    public IReadOnlyList<Type> Services => Registered.Services.AsReadOnly();

    /// <summary>The kind of proxy.</summary>
    public ProxyKind Proxy => Strategy.Kind;

    /// <summary>The methods that are intercepted, or from which a marker is left out.</summary>
    public IReadOnlyList<MethodPlan> Methods =>
        [.. AllMethods.Where(method => method.IsIntercepted || method.LeftOut.Count > 0)];

    /// <summary>What else there is to know about the service as a whole, a sentence each.</summary>
    public IReadOnlyList<string> Notes => [.. ListNotes()];

    internal RegistrationShape Registered { get; }

    internal WovenUse WovenUse { get; }

    internal Strategy Strategy { get; }

    /// <summary>Whether any marker runs.</summary>
    internal bool IsIntercepted { get; }

    internal ClassMetadata Metadata => _class.Metadata;

    internal MethodPlan[] AllMethods { get; }

    /// <summary>
    /// The methods as the class plans them, before those that this registration cannot reach are left out.
    /// </summary>
    internal MethodPlan[] MethodsOfClass => _class.Methods;

    internal IReadOnlyList<InterceptionProblem> Problems { get; }

    internal bool TracksSelfCalls => _class.TracksSelfCalls && Strategy.WorksInPlace;

    /// <summary>The steps whose interceptor the container builds.</summary>
    internal IEnumerable<Step> ComponentSteps =>
        AllMethods.SelectMany(method => method.Chain).Where(step => step.Component is not null);

    /// <summary>Whether the method's woven code intercepts its calls, and not a proxy.</summary>
    internal bool InterceptsItself(ClassMethod method) => WovenUse.Covers(method, Type, Registered.RuntimeType);

    /// <summary>
    /// A copy of the plan, with a warning in place of some problems that come from how the class is supplied.
    /// </summary>
    internal ServicePlan WithWarningsFor(Func<InterceptionProblem, bool> isBearable)
    {
        var problems = Problems.Select(problem =>
            !_class.Problems.Contains(problem) && isBearable(problem) ? problem.AsWarning() : problem);
        return new(_class, Registered, WovenUse, Strategy, AllMethods, [.. problems]);
    }

    /// <summary>A copy of the plan without the steps that need <paramref name="component"/>.</summary>
    internal ServicePlan Without(Type component, string reason)
    {
        var methods = Array.ConvertAll(
            AllMethods, method => method.Without(step => step.Component == component, reason));
        return new(_class, Registered, WovenUse, Strategy, methods, Problems);
    }

    private IEnumerable<string> ListNotes()
    {
        foreach (var note in Strategy.NotesOn(this))
        {
            yield return note;
        }

        if (!Registered.CanBeWrapped)
        {
            yield return "Its markers run on each object that is constructed with the container's services, "
                + "as frameworks do.";
        }

        foreach (var rule in _class.Metadata.HeldBack)
        {
            yield return $"The rule {rule} matches, but leaves infrastructure alone unless it names the class or has "
                + "IncludeInfrastructure().";
        }
    }
}
