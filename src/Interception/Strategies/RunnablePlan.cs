using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// A service's plan in the form that calls run on. A class that is only partly woven has both an <see cref="Attacher"/>
/// and proxies.
/// </summary>
internal sealed class RunnablePlan
{
    private readonly ServicePlan _plan;
    private readonly Action<InterceptionProblem>? _warn;
    private readonly Type[] _componentTypes;
    private int _componentCount;

    /// <param name="plan">What to run.</param>
    /// <param name="warn">Logs a problem that shows only in a call. Null if such a problem is to throw.</param>
    public RunnablePlan(ServicePlan plan, Action<InterceptionProblem>? warn)
    {
        _plan = plan;
        _warn = warn;
        _componentTypes = [.. plan.ComponentSteps.Select(step => step.Component!).Distinct()];
        _componentCount = _componentTypes.Length;

        // A method with no marker gets an empty chain if a marker has to know of the calls that it makes on its object.
        var seen = Array.FindAll(plan.AllMethods, method => method.IsIntercepted || IsTracked(method.Scanned.Method));
        var woven = Array.FindAll(seen, method => plan.InterceptsItself(method.Scanned.Method));
        Proxies = ProxiesFor(Array.FindAll(seen, method => !plan.InterceptsItself(method.Scanned.Method)));
        if (woven is not [])
        {
            var isComplete = Proxies is null && plan.Problems.Count == 0;
            Attacher = new(plan.Metadata, Array.ConvertAll(woven, CallOf)) { IsComplete = isComplete };
        }
    }

    /// <summary>Makes and connects the strategy's proxies. Null if it has none.</summary>
    public ProxyFactory? Proxies { get; }

    /// <summary>Connects an object's woven methods. Null if none is in use.</summary>
    public Attacher? Attacher { get; }

    /// <summary>What to give a container that only takes a type. An object of it attaches itself.</summary>
    public Type TypeToConstruct => Proxies?.Type ?? _plan.Registered.RuntimeType;

    /// <inheritdoc cref="Strategy.ConstructorFor"/>
    public ConstructorInfo ConstructorFor(ConstructorInfo real) => _plan.Strategy.ConstructorFor(real, this);

    /// <inheritdoc cref="Strategy.NewWrapper"/>
    public object? NewWrapper() => _plan.Strategy.NewWrapper(this);

    /// <summary>Has the strategy connect the object, and returns what the container is to hand out.</summary>
    public object Connect(object instance, object? wrapper, ObjectContext context) =>
        _plan.Strategy.Connect(instance, wrapper, context, this);

    /// <summary>
    /// Builds an object's <see cref="Receiver.Components"/>. The places after those are for adapters, which calls fill.
    /// </summary>
    /// <remarks>
    /// They are built with the object and not at its first call, which may come when the scope is being disposed.
    /// </remarks>
    public object?[] BuildComponents<TSource>(TSource source, Func<TSource, Type, object> getComponent)
    {
        var components = _componentCount == 0 ? [] : new object?[_componentCount];
        for (var i = 0; i < _componentTypes.Length; i++)
        {
            components[i] = getComponent(source, _componentTypes[i]);
        }

        return components;
    }

    private static bool IsOwnPublicCode(ClassMethod method)
    {
        var info = method.Info;
        if (method.LeftOutBecause is null)
        {
            return true;
        }

        return !info.IsSpecialName
            && (info.IsPublic || method.IsDisposal)
            && !Framework.Owns(info.DeclaringType!)
            && !info.Has(typeof(CompilerGeneratedAttribute));
    }

    private static InterceptionProblem ReadsRefStruct(Step step, MethodPlan method) => new(
        ProblemIds.UnsupportedSignature,
        Names.Of(method.Scanned.Class.Type, method.Method),
        $"{step.Source} cannot run here: it reads an argument that is a ref struct. "
        + "The method runs without the rest of it.",
        "Have it skip parameters whose type IsByRefLike, or put [NoIntercept] on the method.")
    { IsWarning = true };

    private bool IsTracked(ClassMethod method)
    {
        if (!_plan.TracksSelfCalls)
        {
            return false;
        }

        // A woven method's chain would put off a task or a stream, and the caller's variables cannot wait for that.
        var canBeSeen = _plan.InterceptsItself(method)
            ? MethodShapes.ShapeOf(method.Info) == MethodShape.Synchronous || SignatureCheck.Find(method) is null
            : _plan.Strategy.ReplacesConstructor && (method.IsOverridable || method.IsInterfaceOnly);
        return canBeSeen && IsOwnPublicCode(method);
    }

    private ProxyFactory? ProxiesFor(MethodPlan[] methods)
    {
        var chained = Array.FindAll(
            methods, method => method.IsIntercepted || SignatureCheck.Find(method.Scanned.Method) is null);
        if (_plan.Strategy.ShapeOf(_plan, Array.ConvertAll(chained, method => method.Scanned.Method)) is not { } shape)
        {
            return null;
        }

        var onlyTracked = methods.Except(chained).Select(method => method.Scanned.Method);
        shape = shape with
        {
            OnlyTracked = [.. onlyTracked.Where(method => method.IsOverridable && Signatures.CanCopy(method.Info))],
            AttachesItself = _plan.Registered.IsConstructedByType,
        };
        var isGuarded = Array.Exists(_plan.MethodsOfClass, method => method.IsGuarded);
        var guardedClass = isGuarded ? WovenClass.Of(_plan.Type) : null;
        return new(shape, Array.ConvertAll(chained, CallOf), guardedClass);
    }

    private CallPlan CallOf(MethodPlan method)
    {
        var takesRefStruct = Array.Exists(method.Scanned.Method.Parameters, MethodShapes.IsRefStruct);
        var steps = takesRefStruct && _warn is not null ? TolerantSteps(method) : method.Chain;
        return new(_plan.Metadata, method.Scanned, Array.ConvertAll(steps, WithPlaces), _plan.TracksSelfCalls);
    }

    private Step[] TolerantSteps(MethodPlan method)
    {
        return [.. method.Chain.SelectMany(step => step.IsMandatory ? [step] : Tolerant(step))];

        IEnumerable<Step> Tolerant(Step step) => ArgumentReaders.Tolerate(step, () => Warn(step));

        void Warn(Step step) => _warn!(ReadsRefStruct(step, method));
    }

    private Step WithPlaces(Step step) => step.Component is null ? step : step with
    {
        ComponentIndex = Array.IndexOf(_componentTypes, step.Component),
        AdapterIndex = step.Adapt is null ? 0 : _componentCount++,
    };
}
