using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// How a woven method enters its chain. The method keeps its own code, so the end of the chain calls it again, with a pass
/// that takes that one call through the hook.
/// </summary>
[StackTraceHidden]
internal sealed class WovenEntry(CallPlan plan) : MethodEntry(plan)
{
    private static long _lastId;

    [ThreadStatic]
    private static long _pass;

    private readonly long _id = Interlocked.Increment(ref _lastId);

    // The chain again, if it is an IMethodChain<TReturn>. Asking that at each call is slow.
    private object? _typedChain;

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

    public TReturn Enter<TCall, TReturn>(Receiver receiver, ref TCall call)
        where TCall : struct, IWovenCall<TReturn>
    {
        var frame = new TypedFrame<TCall, TReturn> { Receiver = receiver, Call = call };
        if (_typedChain is { } typed)
        {
            return Unsafe.As<IMethodChain<TReturn>>(typed).Call(frame);
        }

        var chain = Chain ?? FindClosedChain(typeof(TCall)) ?? AddChain<TCall, TReturn>();
        return typeof(TReturn).IsValueType && chain is IMethodChain<TReturn> unboxed ? unboxed.Call(frame) : (TReturn)chain.Enter(frame)!;
    }

    // The struct's type parameters are the class's and then the method's.
    private IMethodChain AddChain<TCall, TReturn>()
        where TCall : struct, IWovenCall<TReturn>
    {
        var typeArguments = typeof(TCall).GenericTypeArguments[^Plan.Method.GetGenericArguments().Length..];
        var known = (MethodChains?)default(TCall).Chains() ?? new MethodChains.Of<TReturn>();
        var chain = AddChain(typeof(TCall), typeArguments, new Func<Frame, TReturn>(CallPastHook<TCall, TReturn>), known);
        _typedChain = Chain as IMethodChain<TReturn>;
        return chain;
    }

    // Another weaver may have put code before the hook, which may throw or make woven calls of its own. So the pass is put back.
    private TReturn CallPastHook<TCall, TReturn>(Frame frame)
        where TCall : struct, IWovenCall<TReturn>
    {
        ref var pass = ref _pass;
        var outer = pass;
        pass = _id;
        try
        {
            return Unsafe.As<TypedFrame<TCall, TReturn>>(frame).Call.Invoke(frame.Receiver.Target);
        }
        finally
        {
            pass = outer;
        }
    }
}
