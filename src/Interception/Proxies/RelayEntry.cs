using System.Diagnostics;
using System.Reflection;
using Castle.DynamicProxy;

namespace Interception;

/// <summary>
/// How a proxy's method enters its chain: each call's frame is a Castle proxy, and this is its only interceptor.
/// </summary>
[StackTraceHidden]
internal sealed class RelayEntry : MethodEntry, IInterceptor
{
    private readonly MethodInfo _body;
    private readonly RelayType _relay;
    private readonly IInterceptor[] _interceptors;

    /// <param name="plan">What to run.</param>
    /// <param name="body">A static <c>(object unused, CallFrame frame)</c> method that calls the real one.</param>
    /// <param name="relay">The type of the frames.</param>
    public RelayEntry(CallPlan plan, MethodInfo body, RelayType relay)
        : base(plan)
    {
        _body = body;
        _relay = relay;
        _interceptors = [this];
    }

    /// <summary>Starts a call of the intercepted method with this index. The caller fills in the arguments.</summary>
    public static CallFrame NewFrame(Receiver receiver, int index)
    {
        var entry = (RelayEntry)receiver.Methods[index];
        var frame = entry._relay.Construct(entry._interceptors);
        frame.Receiver = receiver;
        return frame;
    }

    public void Intercept(IInvocation invocation)
    {
        var frame = (ArrayFrame)invocation.Proxy;
        frame.Values = invocation.Arguments;
        var chain = Chain ?? FindClosedChain(invocation.Method) ?? AddChain(invocation.Method);
        invocation.ReturnValue = chain.Enter(frame);
    }

    // The delegate is closed over the body's unused first parameter: an open one to a static method has to shift its
    // arguments.
    private IMethodChain AddChain(MethodInfo called)
    {
        var typeArguments = called.GetGenericArguments();
        var body = typeArguments is [] ? _body : _body.MakeGenericMethod(typeArguments);
        var signature = typeof(Func<,>).MakeGenericType(typeof(CallFrame), body.ReturnType);
        return AddChain(called, typeArguments, body.CreateDelegate(signature, target: null));
    }
}
