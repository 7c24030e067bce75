using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// The rest of a chain, from one place on. Links are immutable; all that varies travels in the frame.
/// </summary>
[StackTraceHidden]
internal abstract class Link<T>
{
    // Null for a link that is no step, and reads nothing but the frame.
    private readonly StepLink<T>? _step;

    protected Link()
    {
        _step = this as StepLink<T>;
        Entry = StartAsync;
    }

    /// <summary>
    /// What <see cref="InvokeAsync"/> jumps to: <see cref="StartAsync"/>, or an interceptor's method that never throws.
    /// </summary>
    protected Func<Invocation<T>, ValueTask<T>> Entry { get; init; }

    /// <summary>Runs the rest of the chain on this thread, and waits for it.</summary>
    public abstract T Invoke(CallFrame frame);

    /// <summary>
    /// Runs the rest of the chain for a step that may be asynchronous, and gives it the caller's context back.
    /// </summary>
    public T InvokeFromAnyStep(CallFrame frame) =>
        frame.NotesIfAny?.WaitIfAny is { } wait ? InvokeInCallersContext(wait, frame) : Invoke(frame);

    /// <summary>Starts the rest of the chain. It never throws: a failure is delivered through the task.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ValueTask<T> InvokeAsync(CallFrame frame) => Entry(new Invocation<T>(_step!, frame));

    protected abstract ValueTask<T> StartAsync(Invocation<T> call);

    // The task is made outside the try block, where the JIT can inline it and keep its parts in registers.
    protected ValueTask<T> InvokeAsTask(CallFrame frame)
    {
        var result = TryInvoke(frame, out var failure);
        return failure is null ? new(result) : new(failure);
    }

    protected T InvokeBlocking(CallFrame frame, MethodShape shape) =>
        shape is MethodShape.AsyncStream or MethodShape.Iterator
            ? throw new InvalidOperationException(
                "Proceed() cannot wait for a stream, which ends only as its caller reads it. Use ProceedAsync().")
            : BlockingWait.Run(static call => call.Link.InvokeAsync(call.Frame), (Link: this, Frame: frame));

    private T InvokeInCallersContext(BlockingWait wait, CallFrame frame) =>
        wait.RunInCallersContext(
            [StackTraceHidden] static (call) => call.Link.Invoke(call.Frame), (Link: this, Frame: frame));

    private T TryInvoke(CallFrame frame, out Task<T>? failure)
    {
        try
        {
            failure = null;
            return InvokeFromAnyStep(frame);
        }
        catch (Exception error)
        {
            failure = TaskEndings.Failed<T>(error);
            return default!;
        }
    }
}
