namespace Interception.Frameworks.Tests;

/// <summary>
/// One way for a framework to construct a class and call it. Its nested subjects note "body":
/// <c>GuardOnMethod</c> and <c>GuardOnClass</c> with nothing but a guard, and <c>Marked</c>, which is woven and has another marker.
/// </summary>
public abstract class Usage
{
    public static IEnumerable<string> Names => typeof(Usage).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(Usage))).Select(type => type.Name);

    public Type Subject { get; private set; } = null!;

    /// <summary>As <see cref="WebApp.IsSetUp"/>.</summary>
    public bool IsSetUp { get; set; } = true;

    /// <summary>What the framework has reported to a listener, rather than to the log.</summary>
    public Exception? Failure { get; protected set; }

    public static Usage Of(string name, string subject)
    {
        var usage = (Usage)Activator.CreateInstance(Type.GetType($"{typeof(Usage).Namespace}.{name}", throwOnError: true))!;
        usage.Subject = usage.GetType().GetNestedType(subject)!;
        return usage;
    }

    internal WebApp App(bool isOpen = true, Action<InterceptionOptions>? rules = null) =>
        new() { IsSetUp = IsSetUp, Door = new(isOpen), Rules = rules, Add = Add, Map = Map };

    /// <summary>Has the framework call the subject once, and tells whether the caller saw that succeed.</summary>
    internal virtual async Task<bool> CallAsync(WebApp app) => await app.GetAsync("/") == HttpStatusCode.OK;

    protected virtual void Add(IServiceCollection services)
    {
    }

    protected virtual void Map(WebApplication app)
    {
    }

    protected IMvcBuilder Connect(IMvcBuilder mvc) => IsSetUp ? mvc.AddInterception() : mvc;

    /// <summary>Calls a generic method with the subject in place of its type argument.</summary>
    protected object? ForSubject(Delegate method, params object[] arguments) =>
        method.Method.GetGenericMethodDefinition().MakeGenericMethod(Subject).Invoke(method.Target, arguments);
}
