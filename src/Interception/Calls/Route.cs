using System.Collections.Concurrent;
using System.Reflection;

namespace Interception;

/// <summary>Leads from a proxy's method to its chain, which is made at the first call, once for each set of type arguments.</summary>
/// <param name="plan">What to run.</param>
/// <param name="body">A static <c>(object unused, object target, object[] frame)</c> method that calls the real one.</param>
/// <param name="connect">Makes the <see cref="Relay"/>.</param>
internal sealed class Route(CallPlan plan, MethodInfo body, Func<Route, object> connect)
{
    private readonly ConcurrentDictionary<MethodInfo, IMethodChain>? _closed = plan.Method.IsGenericMethod ? new() : null;
    private object? _relay;

    public CallPlan Plan => plan;

    /// <summary>What the proxy's method calls, to have its arguments packed in a <see cref="Frame"/>.</summary>
    public object Relay => _relay ??= connect(this);

    /// <summary>Null before the first call, and always for a generic method.</summary>
    public IMethodChain? Chain { get; private set; }

    /// <param name="called">Any method that has the call's type arguments.</param>
    public IMethodChain ChainFor(MethodInfo called) =>
        _closed is null ? Chain = MethodChains.Create(plan, plan.Method, body) : _closed.GetOrAdd(called, static (method, route) => route.Close(method), this);

    private IMethodChain Close(MethodInfo called)
    {
        var arguments = called.GetGenericArguments();
        return MethodChains.Create(plan, plan.Method.MakeGenericMethod(arguments), body.MakeGenericMethod(arguments));
    }
}
