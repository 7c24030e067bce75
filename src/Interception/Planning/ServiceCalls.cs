using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>A service's plan in the form that calls run on, whatever it is that catches them.</summary>
internal sealed class ServiceCalls
{
    private readonly Action<InterceptionProblem>? _warn;
    private int _slotCount;

    /// <param name="plan">What to run.</param>
    /// <param name="warn">Logs a problem that shows only in a call. Null if such a problem is to throw.</param>
    public ServiceCalls(ServicePlan plan, Action<InterceptionProblem>? warn)
    {
        _warn = warn;
        ComponentTypes = [.. plan.ComponentSteps.Select(step => step.Component!).Distinct()];
        _slotCount = ComponentTypes.Length;
        var seen = plan.AllMethods.Where(method => method.IsIntercepted || (plan.TracksSelfCalls && IsTracked(method.Scanned.Method, plan)));
        var byWhetherHooked = seen.ToLookup(method => plan.UsesHookOf(method.Scanned.Method));
        var byWhetherChained = byWhetherHooked[false].ToLookup(method => method.IsIntercepted || SignatureCheck.Find(method.Scanned.Method) is null);
        ByHook = [.. byWhetherHooked[true].Select(method => CallOf(method, plan))];
        ByProxy = [.. byWhetherChained[true].Select(method => CallOf(method, plan))];
        OnlyTracked = [.. byWhetherChained[false].Select(method => method.Scanned.Method)];
    }

    /// <summary>The woven methods that go through a chain, which may be empty if it is only there to tell self-calls.</summary>
    public CallPlan[] ByHook { get; }

    /// <summary>The same for the methods that a proxy intercepts.</summary>
    public CallPlan[] ByProxy { get; }

    /// <summary>The methods that cannot go through a proxy's chain, but whose calls on the object have to be known as self-calls.</summary>
    public ClassMethod[] OnlyTracked { get; }

    /// <summary>What the container has to build for each object.</summary>
    public Type[] ComponentTypes { get; }

    /// <summary>An object's <see cref="Receiver.Components"/>. The first places are for the instances of <see cref="ComponentTypes"/>.</summary>
    /// <remarks>They are built with the object and not at its first call, which may come when the scope is being disposed.</remarks>
    public object?[] BuildComponents<TSource>(TSource source, Func<TSource, Type, object> getComponent)
    {
        var components = _slotCount == 0 ? [] : new object?[_slotCount];
        for (var i = 0; i < ComponentTypes.Length; i++)
        {
            components[i] = getComponent(source, ComponentTypes[i]);
        }

        return components;
    }

    private static bool IsTracked(ClassMethod method, ServicePlan plan)
    {
        // A hook's chain would put off a task or a stream, and the caller's variables cannot wait for that.
        var canBeSeen = plan.UsesHookOf(method)
            ? MethodShapes.ShapeOf(method.Info) == MethodShape.Synchronous || SignatureCheck.Find(method) is null
            : plan.Proxy == ProxyKind.Subclass && (method.IsOverridable || method.IsInterfaceOnly);
        return canBeSeen && IsOwnPublicCode(method);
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
        $"{step.Source} cannot run here: it reads an argument that is a ref struct. The method runs without the rest of it.",
        "Have it skip parameters whose type IsByRefLike, or put [NoIntercept] on the method.")
    { IsWarning = true };

    private CallPlan CallOf(MethodPlan method, ServicePlan plan)
    {
        var steps = _warn is not null && Array.Exists(method.Scanned.Method.Parameters, MethodShapes.IsRefStruct) ? TolerantSteps(method) : method.Chain;
        return new(plan.Metadata, method.Scanned, Array.ConvertAll(steps, WithSlots), plan.TracksSelfCalls);
    }

    private Step[] TolerantSteps(MethodPlan method) =>
        [.. method.Chain.SelectMany(step => step.IsMandatory ? [step] : ArgumentReaders.Tolerate(step, () => _warn!(ReadsRefStruct(step, method))))];

    private Step WithSlots(Step step) => step.Component is null
        ? step
        : step with { ComponentSlot = Array.IndexOf(ComponentTypes, step.Component), AdapterSlot = step.Adapt is null ? 0 : _slotCount++ };
}
