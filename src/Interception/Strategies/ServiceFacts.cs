namespace Interception;

/// <summary>
/// What <see cref="StrategyTable"/> and the strategies ask about one class and the way that it is supplied. Some
/// answers need the class's code to be read, so each is worked out only when it is asked for.
/// </summary>
internal sealed class ServiceFacts
{
    public ServiceFacts(ClassPlan plan, RegistrationShape registered, WovenUse wovenUse)
    {
        Plan = plan;
        Registered = registered;
        WovenUse = wovenUse;
        LeftForProxy = Array.FindAll(plan.Methods, NeedsProxy);
    }

    public ClassPlan Plan { get; }

    public RegistrationShape Registered { get; }

    public WovenUse WovenUse { get; }

    /// <summary>The marked methods that do not intercept their own calls.</summary>
    public MethodPlan[] LeftForProxy { get; }

    /// <summary>The methods that are left for a proxy, and that no subclass can override.</summary>
    public MethodPlan[] Closed => field ??= Array.FindAll(LeftForProxy, method => !CanOverride(method));

    /// <summary>The class as it is written.</summary>
    public Type Class => Plan.Type;

    /// <inheritdoc cref="RegistrationShape.RuntimeType"/>
    public Type RuntimeType => Registered.RuntimeType;

    /// <inheritdoc cref="RegistrationShape.IsConstructed"/>
    public bool IsConstructed => Registered.IsConstructed;

    /// <summary>Whether any marked method intercepts its own calls.</summary>
    public bool IsPartlyWoven => Plan.Methods.Count(method => method.IsIntercepted) > LeftForProxy.Length;

    public bool IsExposedAsItself => ExposedClass == Class;

    public bool IsDbContext => BaseNamed("Microsoft.EntityFrameworkCore.DbContext") is not null;

    /// <summary>
    /// The host's base class for workers, if the class has it. A proxy needs it too, or the host misses the worker's
    /// failure.
    /// </summary>
    public Type? BackgroundServiceClass => BaseNamed("Microsoft.Extensions.Hosting.BackgroundService");

    /// <summary>
    /// The most derived class that the service is exposed as. Null if it is exposed only as interfaces.
    /// </summary>
    public Type? ExposedClass
    {
        get
        {
            var classes = Registered.Services.Where(service => !service.IsInterface && service != typeof(object));
            if (Class.IsGenericTypeDefinition)
            {
                return classes.Any() ? Class : null;
            }

            return classes.MaxBy(service => Types.Hierarchy(service).Count());
        }
    }

    /// <summary>Why a forwarding proxy cannot derive from <see cref="ExposedClass"/>. Null if it can.</summary>
    public Obstacle? ShellObstacle => field ??= ExposedClass is { } exposed ? ShellCheck.Find(exposed) : null;

    /// <summary>Whether a forwarding proxy can derive from the real class.</summary>
    public bool RealClassCanBeShell => Class.IsAssignableFrom(RuntimeType) && ShellCheck.Find(Class) is null;

    /// <summary>
    /// Whether a subclass would see every marked method that the interfaces have, and something would be intercepted.
    /// </summary>
    public bool SubclassReachesInterfaces =>
        (IsPartlyWoven || Closed.Length < LeftForProxy.Length) && !Closed.Any(IsOnInterface);

    /// <summary>Where the class calls its own methods.</summary>
    public SelfCalls SelfCalls => field ??= new(Class);

    private Type[] Interfaces => field ??= RuntimeType.GetInterfaces();

    public bool NeedsProxy(MethodPlan method) =>
        method.IsIntercepted && !WovenUse.Covers(method.Scanned.Method, Class, RuntimeType);

    /// <summary>Whether a subclass can override the method, or implement its interface again.</summary>
    public bool CanOverride(MethodPlan method) =>
        !Class.IsSealed && method.Scanned.Method is { IsOverridable: true } or { IsInterfaceOnly: true };

    public bool IsOnInterface(MethodPlan method) =>
        method.Scanned.Method.Implements.Exists(declaration => Interfaces.Contains(declaration.DeclaringType));

    private Type? BaseNamed(string name) =>
        Types.Hierarchy(Class).FirstOrDefault(level => !level.IsGenericType && level.FullName == name);
}
