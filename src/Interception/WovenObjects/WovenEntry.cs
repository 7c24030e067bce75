using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// How a woven method enters its chain. The method keeps its own code, so the end of the chain calls it again, with a
/// pass that takes that one call through the prologue.
/// </summary>
[StackTraceHidden]
internal sealed class WovenEntry(CallPlan plan) : MethodEntry(plan)
{
    private static long _lastId;

    [ThreadStatic]
    private static long _pass;

    private readonly long _id = Interlocked.Increment(ref _lastId);

    /// <summary>The chain, if it is an <see cref="IMethodChain{TReturn}"/>. Asking that at each call is slow.</summary>
    public object? TypedChain { get; private set; }

    /// <summary>Whether this call comes from the end of the chain. The pass is good for one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TakePass()
    {
        ref var pass = ref _pass;
        if (pass != _id)
        {
            return false;
        }

        pass = 0;
        return true;
    }

    /// <summary>Null before the first call with the frame's type arguments.</summary>
    public IMethodChain? ChainFor(CallFrame frame) => Chain ?? FindClosedChain(frame.GetType());

    /// <param name="frame">Its type parameters are the class's and then the method's.</param>
    public IMethodChain AddChain<TReturn, TInner>(Type frame)
    {
        var typeArguments = frame.GenericTypeArguments[^Plan.Method.GetGenericArguments().Length..];
        var body = new Func<CallFrame, TReturn>(CallPastPrologue<TReturn, TInner>);
        var chain = AddChain(frame, typeArguments, body, new MethodChains.Of<TInner>());
        TypedChain = Chain as IMethodChain<TReturn>;
        return chain;
    }

    // Another weaver may have put code before the prologue, which may throw or make woven calls of its own. So the pass
    // is put back.
    private TReturn CallPastPrologue<TReturn, TInner>(CallFrame frame)
    {
        ref var pass = ref _pass;
        var outer = pass;
        pass = _id;
        try
        {
            return Unsafe.As<WovenCall<TReturn, TInner>>(frame).CallMethod();
        }
        finally
        {
            pass = outer;
        }
    }
}
