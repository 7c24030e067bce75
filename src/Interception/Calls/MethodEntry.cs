using System.Collections.Concurrent;
using System.Reflection;

namespace Interception;

/// <summary>Leads from an intercepted method to its chain, which is made at the first call, once for each set of type arguments.</summary>
/// <param name="plan">What to run.</param>
/// <param name="body">A static <c>(object unused, Frame frame)</c> method that calls the real one with the frame's arguments.</param>
internal abstract class MethodEntry(CallPlan plan, MethodInfo body)
{
    private readonly ConcurrentDictionary<MethodInfo, IMethodChain>? _closed = plan.Method.IsGenericMethod ? new() : null;

    public CallPlan Plan => plan;

    /// <summary>Null before the first call, and always for a generic method.</summary>
    public IMethodChain? Chain { get; private set; }

    /// <summary>Starts a call of the method on <paramref name="receiver"/>. The caller fills in the arguments.</summary>
    public abstract Frame NewFrame(Receiver receiver);

    /// <param name="called">Any method that has the call's type arguments.</param>
    public IMethodChain ChainFor(MethodInfo called)
    {
        if (_closed is not null)
        {
            return _closed.GetOrAdd(called, static (method, entry) => entry.Close(method), this);
        }

        return Chain = MethodChains.Create(plan, plan.Method, body);
    }

    private IMethodChain Close(MethodInfo called)
    {
        var arguments = called.GetGenericArguments();
        return MethodChains.Create(plan, plan.Method.MakeGenericMethod(arguments), body.MakeGenericMethod(arguments));
    }
}
