using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>Runs one interceptor.</summary>
[StackTraceHidden]
internal sealed class StepLink<T> : Link<T>
{
    // A delegate is bound once, where a generic virtual call would be looked up each time.
    private readonly Func<Invocation<T>, ValueTask<T>>? _async;
    private readonly Func<Invocation<T>, T>? _sync;
    private readonly bool _isSynchronous;

    public StepLink(MethodChain<T> chain, Step step, int depth, Link<T> next)
    {
        Chain = chain;
        Step = step;
        Depth = depth;
        Next = next;
        _isSynchronous = chain.Shape == MethodShape.Synchronous;

        // A native program cannot say which method a delegate calls, so there the interceptor's own Intercept decides.
        if (step.Shared is not { } shared || (_isSynchronous && Platform.IsNative))
        {
            return;
        }

        if (_isSynchronous && HasOwnSynchronousPath(shared))
        {
            _sync = shared.Intercept;
            return;
        }

        // An async method needs no try block around it.
        _async = shared.InterceptAsync;
        if (!Platform.IsNative && MethodShapes.IsAsync(_async.Method))
        {
            Entry = _async;
        }
    }

    public MethodChain<T> Chain { get; }

    public Step Step { get; }

    /// <summary>The step's place in the chain. The outermost has 0.</summary>
    public int Depth { get; }

    public Link<T> Next { get; }

    /// <summary>
    /// Whether the interceptor is known to run its own <see cref="IMethodInterceptor.Intercept"/> here.
    /// </summary>
    public bool HasSynchronousPath => _sync is not null;

    /// <summary>Runs what comes after this step.</summary>
    /// <remarks>
    /// The flag leaves this call without a profile, so that it stays a jump and the task comes back in registers. Where
    /// the JIT inlines the next step, it copies the task through memory in pieces of unlike sizes, which doubles the
    /// cost of a step.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ValueTask<T> ProceedAsync(CallFrame frame)
    {
        if (_isSynchronous && !frame.IsOnCallersThread)
        {
            return CallersThread.ProceedFromElsewhereAsync(this, frame);
        }

        return Next.InvokeAsync(frame);
    }

    /// <summary>
    /// Runs the step for a caller that waits. <see cref="SynchronousChain{T}"/> has a sketch of the threads.
    /// </summary>
    public override T Invoke(CallFrame frame)
    {
        var call = new Invocation<T>(this, frame);
        if (_sync is not null)
        {
            return _sync(call);
        }

        if (!_isSynchronous)
        {
            return InvokeBlocking(frame, Chain.Shape);
        }

        if (_async is null)
        {
            return Step.InterceptorFor(frame.Receiver).Intercept(call);
        }

        if (BlockingWait.CallerHasContext || !frame.IsOnCallersThread)
        {
            return CallersThread.Run([StackTraceHidden] static (intercept, call) => intercept(call), _async, call);
        }

        var pending = InvokeAsync(frame);
        return pending.IsCompletedSuccessfully && frame.NotesIfAny is null
            ? pending.Result
            : CallersThread.WaitFor(pending, frame);
    }

    protected override ValueTask<T> StartAsync(Invocation<T> call) =>
        _isSynchronous && _async is null ? InvokeAsTask(call.Frame) : TryStartAsync(call);

    private ValueTask<T> TryStartAsync(Invocation<T> call)
    {
        try
        {
            return _async is not null ? _async(call) : Step.InterceptorFor(call.Receiver).InterceptAsync(call);
        }
        catch (Exception error)
        {
            return new ValueTask<T>(TaskEndings.Failed<T>(error));
        }
    }

    // The library's own defaults only wait for InterceptAsync, which a chain needs to do once and not at every step.
    private static bool HasOwnSynchronousPath(IMethodInterceptor interceptor) =>
        !new Func<Invocation<T>, T>(interceptor.Intercept).Method.DeclaringType!
            .IsDefined(typeof(WaitsByDefaultAttribute), inherit: false);
}
