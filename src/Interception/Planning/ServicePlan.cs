namespace Interception;

/// <summary>How one registered class is intercepted.</summary>
public sealed class ServicePlan
{
    private readonly ClassPlan _class;

    internal ServicePlan(
        ClassPlan plan,
        RegistrationShape registered,
        ProxyKind proxy,
        Type baseType,
        MethodPlan[] methods,
        IReadOnlyList<InterceptionProblem> problems)
    {
        _class = plan;
        Registered = registered;
        BaseType = baseType;
        AllMethods = methods;
        Problems = problems;
        var intercepted = Array.FindAll(methods, method => method.IsIntercepted);
        if (intercepted is not [])
        {
            Proxy = Array.TrueForAll(intercepted, method => UsesHookOf(method.Scanned.Method)) ? ProxyKind.Woven : proxy;
        }
    }

    /// <summary>The real class.</summary>
    public Type Type => _class.Type;

    /// <summary>The types that it is exposed as.</summary>
    public IReadOnlyList<Type> Services => Registered.Services.AsReadOnly();

    /// <summary>The kind of proxy.</summary>
    public ProxyKind Proxy { get; }

    /// <summary>The methods that are intercepted, or from which a marker is left out.</summary>
    public IReadOnlyList<MethodPlan> Methods => [.. AllMethods.Where(method => method.IsIntercepted || method.LeftOut.Count > 0)];

    /// <summary>What else there is to know about the service as a whole, a sentence each.</summary>
    public IReadOnlyList<string> Notes => [.. ListNotes()];

    internal RegistrationShape Registered { get; }

    /// <summary>The class that the proxy derives from.</summary>
    internal Type BaseType { get; }

    internal ClassMetadata Metadata => _class.Metadata;

    internal MethodPlan[] AllMethods { get; }

    /// <summary>The methods as the class plans them, before those that this registration cannot reach are left out.</summary>
    internal MethodPlan[] MethodsOfClass => _class.Methods;

    internal IReadOnlyList<InterceptionProblem> Problems { get; }

    internal bool TracksSelfCalls => _class.TracksSelfCalls && Proxy is ProxyKind.Subclass or ProxyKind.Woven;

    /// <summary>The steps whose interceptor the container builds.</summary>
    internal IEnumerable<Step> ComponentSteps => AllMethods.SelectMany(method => method.Chain).Where(step => step.Component is not null);

    /// <summary>Whether the method is intercepted by its own hook, and not by a proxy.</summary>
    internal bool UsesHookOf(ClassMethod method) => Registered.UsesHookOf(method, Type);

    /// <summary>The same plan, with a warning in place of some problems that come from how the class is supplied.</summary>
    internal ServicePlan WithWarningsFor(Func<InterceptionProblem, bool> isBearable)
    {
        var problems = Problems.Select(problem => !_class.Problems.Contains(problem) && isBearable(problem) ? problem.AsWarning() : problem);
        return new(_class, Registered, Proxy, BaseType, AllMethods, [.. problems]);
    }

    /// <summary>The same plan without the steps that need <paramref name="component"/>.</summary>
    internal ServicePlan Without(Type component, string reason) =>
        new(_class, Registered, Proxy, BaseType, [.. AllMethods.Select(method => method.Without(step => step.Component == component, reason))], Problems);

    private IEnumerable<string> ListNotes()
    {
        if (Proxy == ProxyKind.Forwarding)
        {
            var why = Registered.IsConstructed ? "The class is sealed or its methods are not virtual" : "The container does not construct the object";
            yield return $"{why}, so calls that it makes on itself are not intercepted{(Registered.Hooks == HookUse.None ? "" : ", except on woven methods")}.";
        }

        if (!Registered.CanBeWrapped)
        {
            yield return "Its markers run on each object that is constructed with the container's services, as frameworks do.";
        }

        foreach (var rule in _class.Metadata.HeldBack)
        {
            yield return $"The rule {rule} matches, but leaves infrastructure alone unless it names the class or has IncludeInfrastructure().";
        }
    }
}
