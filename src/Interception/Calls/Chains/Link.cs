using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>The rest of a chain, from one place on. Links are immutable; all that varies travels in the frame.</summary>
[StackTraceHidden]
internal abstract class Link<T>
{
    // Null at the end of the chain, which reads nothing but the frame.
    private readonly StepLink<T>? _step;

    protected Link()
    {
        _step = this as StepLink<T>;
        Entry = StartAsync;
    }

    /// <summary>What <see cref="InvokeAsync"/> jumps to: <see cref="StartAsync"/>, or an interceptor's method that never throws.</summary>
    protected Func<Invocation<T>, ValueTask<T>> Entry { get; init; }

    public abstract T Invoke(Frame frame);

    /// <summary>Never throws: a failure is delivered through the task.</summary>
    /// <remarks>
    /// The flag leaves this call without a profile, so that it stays a jump and the task comes back in registers. Where the
    /// JIT inlines the next step, it copies the task through memory in pieces of unlike sizes, which doubles the cost of a step.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ValueTask<T> InvokeAsync(Frame frame) => Entry(new Invocation<T>(_step!, frame));

    protected abstract ValueTask<T> StartAsync(Invocation<T> call);

    // The task is made outside the try block, where the JIT can inline it and keep its parts in registers.
    protected ValueTask<T> InvokeAsTask(Frame frame) => TryInvoke(frame, out var failure) is var result && failure is null ? new(result) : new(failure);

    protected T InvokeBlocking(Frame frame, MethodShape shape) =>
        shape is MethodShape.AsyncStream or MethodShape.Iterator
            ? throw new InvalidOperationException("Proceed() cannot wait for a stream, which ends only as its caller reads it. Use ProceedAsync().")
            : Pump.Run(static call => call.Link.InvokeAsync(call.Frame), (Link: this, Frame: frame));

    private T TryInvoke(Frame frame, out Task<T>? failure)
    {
        try
        {
            failure = null;
            return Invoke(frame);
        }
        catch (Exception error)
        {
            failure = Outcome.Failed<T>(error);
            return default!;
        }
    }
}
