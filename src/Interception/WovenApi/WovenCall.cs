using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// For the build step's code only: one call of a woven method. The step derives a class for each, whose fields are the
/// arguments.
/// </summary>
/// <remarks>
/// With a struct for each method, the runtime would compile the library's generic code anew for each, which doubles the
/// cost of a first call.
/// </remarks>
/// <typeparam name="TReturn">What the method returns, or <see cref="NoResult"/>.</typeparam>
/// <typeparam name="TInner">
/// What is in that task or sequence, or else <typeparamref name="TReturn"/>. A native program needs it to be named.
/// </typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
[StackTraceHidden]
public abstract class WovenCall<TReturn, TInner> : CallFrame
{
    /// <summary>Begins a call on what <c>Weaving.Find</c> has given.</summary>
    protected WovenCall(object found) => Receiver = (Attachment)found;

    /// <summary>Runs the chain of the method that has this place in its class's table.</summary>
    public TReturn Enter(int method)
    {
        var entry = Unsafe.As<Attachment>(Receiver).Entries[method]!;
        if (entry.TypedChain is { } typed)
        {
            return Unsafe.As<IMethodChain<TReturn>>(typed).Call(this);
        }

        var chain = entry.ChainFor(this) ?? entry.AddChain<TReturn, TInner>(GetType());
        return typeof(TReturn).IsValueType && chain is IMethodChain<TReturn> unboxed
            ? unboxed.Call(this)
            : (TReturn)chain.Enter(this)!;
    }

    internal TReturn CallMethod() => Invoke(Receiver.Target);

    /// <summary>Calls the method on the object, past any override.</summary>
    protected abstract TReturn Invoke(object target);
}
