using System.Diagnostics;

namespace Interception;

/// <summary>
/// Keeps a synchronous method on its caller's thread, which may hold a lock or a transaction. A step that proceeds
/// after an await is sent back there. One that moves the call on purpose, by <c>Proceed()</c> or inside
/// <c>Task.Run</c>, keeps it. <see cref="SynchronousChain{T}"/> has a sketch of the whole path.
/// </summary>
[StackTraceHidden]
internal static class CallersThread
{
    /// <summary>Runs an asynchronous interceptor for the thread that calls this, and waits for it.</summary>
    /// <param name="intercept">Starts the interceptor.</param>
    /// <param name="state">What that takes.</param>
    /// <param name="call">The call.</param>
    /// <param name="pinsAwaits">
    /// Whether the interceptor's awaits come back to this thread even if it has no context.
    /// </param>
    public static T Run<TState, T>(
        Func<TState, Invocation<T>, ValueTask<T>> intercept, TState state, Invocation<T> call, bool pinsAwaits = false)
    {
        if (!call.Frame.IsOnCallersThread)
        {
            return RunAsNewCaller(intercept, state, call, pinsAwaits);
        }

        return pinsAwaits || BlockingWait.CallerHasContext
            ? RunUnderStandIn(intercept, state, call, pinsAwaits)
            : WaitFor(intercept(state, call), call.Frame);
    }

    /// <summary>Waits, on the caller's thread, for a step that has started.</summary>
    public static T WaitFor<T>(ValueTask<T> pending, CallFrame frame)
    {
        try
        {
            return pending.IsCompleted ? pending.GetAwaiter().GetResult() : frame.Notes.Wait.Inbox.RunUntil(pending);
        }
        finally
        {
            frame.NotesIfAny?.ReplayContextChanges();
        }
    }

    /// <summary>Proceeds for a step that is on another thread than the caller's.</summary>
    public static ValueTask<T> ProceedFromElsewhereAsync<T>(StepLink<T> step, CallFrame frame)
    {
        if (frame.CallerThread is null)
        {
            return step.Next.InvokeAsync(frame);
        }

        // After an await, code runs outside any task. Inside one, or in a synchronous Intercept, the interceptor has
        // chosen the thread.
        var isOnPurpose = RuntimeInternals.IsInsideTask || step.HasSynchronousPath;
        return new((isOnPurpose ? ProceedHereAsync(step, frame) : ProceedOnCallersThreadAsync(step, frame)).Unwrap());
    }

    private static T RunUnderStandIn<TState, T>(
        Func<TState, Invocation<T>, ValueTask<T>> intercept, TState state, Invocation<T> call, bool pinsAwaits)
    {
        var notes = call.Frame.Notes;
        try
        {
            var step = (intercept, state, call);
            return notes.Wait.Wait(
                [StackTraceHidden] static (step) => step.intercept(step.state, step.call), step, pinsAwaits);
        }
        finally
        {
            notes.ReplayContextChanges();
        }
    }

    private static async Task<Task<T>> ProceedOnCallersThreadAsync<T>(StepLink<T> step, CallFrame frame)
    {
        await frame.Notes.Wait.Inbox.SwitchToCaller();
        return frame.IsOnCallersThread ? step.Next.InvokeAsync(frame).AsTask() : ProceedHereAsync(step, frame).Unwrap();
    }

    // The rest of the chain gets a frame that has no caller to go back to, so that an await further in does not undo
    // the move.
    private static async Task<Task<T>> ProceedHereAsync<T>(StepLink<T> step, CallFrame frame)
    {
        var moved = frame.CopyForAnotherThread();
        var task = step.Next.InvokeAsync(moved).AsTask();
        await task.Ended();
        frame.TakeArgumentsFrom(moved, step.Chain.Parameters.Length);
        return task;
    }

    // An outer interceptor has moved the call to this thread, which now has to wait. So it becomes the caller for the
    // rest of the chain.
    private static T RunAsNewCaller<TState, T>(
        Func<TState, Invocation<T>, ValueTask<T>> intercept, TState state, Invocation<T> call, bool pinsAwaits)
    {
        var moved = call.Frame.CopyForAnotherThread();
        moved.CallerThread = Thread.CurrentThread;
        try
        {
            return Run(intercept, state, call.With(moved), pinsAwaits);
        }
        finally
        {
            moved.CallerThread = null;
            call.Frame.TakeArgumentsFrom(moved, call.Arguments.Count);
        }
    }
}
