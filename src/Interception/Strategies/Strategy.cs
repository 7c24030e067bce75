using System.Reflection;

namespace Interception;

/// <summary>
/// One way to intercept an object. It tells the planner which methods it reaches, tells a container what it needs, and
/// connects each object. <see cref="StrategyTable"/> chooses one for each plan.
/// </summary>
/// <remarks>
/// Under any strategy some methods may be woven, and intercept their own calls. An <see cref="Attacher"/> connects
/// those.
/// </remarks>
internal abstract class Strategy
{
    /// <summary>How <see cref="ServicePlan.Proxy"/> names the strategy.</summary>
    public abstract ProxyKind Kind { get; }

    /// <summary>How the plan's text names the strategy.</summary>
    public abstract string Name { get; }

    /// <summary>
    /// Whether callers get the very object that was constructed, whose calls on itself are then intercepted too.
    /// </summary>
    public virtual bool WorksInPlace => false;

    /// <summary>
    /// Whether the container has to call <see cref="ConstructorFor"/>'s constructor in place of the class's.
    /// </summary>
    public virtual bool ReplacesConstructor => false;

    /// <summary>Whether the container has to hand out a second object, which <see cref="Connect"/> returns.</summary>
    public virtual bool Wraps => false;

    /// <summary>
    /// Whether what callers get is of the real class. Otherwise it has only the class's interfaces, and perhaps a base
    /// class.
    /// </summary>
    public virtual bool HandsOutObjectsOf(Type real) => true;

    /// <summary>
    /// Whether the strategy sees the calls of one of the service's <see cref="ServiceFacts.LeftForProxy"/>.
    /// </summary>
    public abstract Reach ReachOf(MethodPlan method, ServiceFacts service);

    /// <summary>What a reader of the plan has to know about the strategy, a sentence each.</summary>
    public virtual IEnumerable<string> NotesOn(ServicePlan plan) => [];

    /// <summary>The proxy type to generate. Null if the strategy has none.</summary>
    /// <param name="plan">The service.</param>
    /// <param name="intercepted">The methods that the proxy is to intercept.</param>
    public virtual ProxyShape? ShapeOf(ServicePlan plan, ClassMethod[] intercepted) => null;

    /// <summary>The constructor that a container is to call, once it has chosen <paramref name="real"/>.</summary>
    public virtual ConstructorInfo ConstructorFor(ConstructorInfo real, RunnablePlan plan) => real;

    /// <summary>
    /// The second object, for a container that needs it before it can connect it. Null unless the strategy
    /// <see cref="Wraps"/>.
    /// </summary>
    public virtual object? NewWrapper(RunnablePlan plan) => null;

    /// <summary>Starts interception on an object, and returns what the container is to hand out.</summary>
    /// <param name="instance">What the container has made.</param>
    /// <param name="wrapper">The second object, if it has been made already.</param>
    /// <param name="context">What the object's calls run with.</param>
    /// <param name="plan">The service.</param>
    public virtual object Connect(object instance, object? wrapper, ObjectContext context, RunnablePlan plan) =>
        instance;
}
