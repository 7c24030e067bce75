using System.Diagnostics;
using System.Reflection;
using Castle.DynamicProxy;

namespace Interception;

/// <summary>How a proxy's method enters its chain: each call's frame is a Castle proxy, and this is its only interceptor.</summary>
[StackTraceHidden]
internal sealed class RelayEntry : MethodEntry, IInterceptor
{
    private readonly RelayType _relay;
    private readonly IInterceptor[] _interceptors;

    public RelayEntry(CallPlan plan, MethodInfo body, RelayType relay)
        : base(plan, body)
    {
        _relay = relay;
        _interceptors = [this];
    }

    public override Frame NewFrame(Receiver receiver)
    {
        var frame = _relay.Construct(_interceptors);
        frame.Receiver = receiver;
        return frame;
    }

    public void Intercept(IInvocation invocation)
    {
        var frame = (ArrayFrame)invocation.Proxy;
        frame.Values = invocation.Arguments;
        invocation.ReturnValue = (Chain ?? ChainFor(invocation.Method)).Enter(frame);
    }
}
