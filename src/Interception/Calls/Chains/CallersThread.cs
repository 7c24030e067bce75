using System.Diagnostics;

namespace Interception;

/// <summary>
/// Keeps a synchronous method on its caller's thread, which may hold a lock or a transaction. A step that proceeds after an
/// await is sent back there. One that moves the call on purpose, by <c>Proceed()</c> or inside <c>Task.Run</c>, keeps it.
/// </summary>
[StackTraceHidden]
internal static class CallersThread
{
    /// <summary>Runs an asynchronous interceptor for the thread that calls this, and waits for it.</summary>
    public static T Run<TState, T>(Func<TState, Invocation<T>, ValueTask<T>> intercept, TState state, Invocation<T> call)
    {
        var frame = call.Frame;
        if (!frame.IsOnCallersThread)
        {
            return RunForNewCaller(intercept, state, call, pinsAwaits: false);
        }

        return BlockingWait.HasSomethingToHide ? RunInWait(intercept, state, call, pinsAwaits: false) : WaitFor(intercept(state, call), frame);
    }

    /// <summary>Runs an asynchronous interceptor under a context that brings its awaits back to the thread that calls this, and waits for it.</summary>
    public static T RunPinned<TState, T>(Func<TState, Invocation<T>, ValueTask<T>> intercept, TState state, Invocation<T> call) =>
        call.Frame.IsOnCallersThread
            ? RunInWait(intercept, state, call, pinsAwaits: true)
            : RunForNewCaller(intercept, state, call, pinsAwaits: true);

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

        var isOnPurpose = RuntimeInternals.IsInsideTask || step.HasSynchronousPath;
        return new((isOnPurpose ? StayAsync(step, frame) : ReturnAsync(step, frame)).Unwrap());
    }

    private static T RunInWait<TState, T>(Func<TState, Invocation<T>, ValueTask<T>> intercept, TState state, Invocation<T> call, bool pinsAwaits)
    {
        var notes = call.Frame.Notes;
        try
        {
            return notes.Wait.Wait([StackTraceHidden] static (step) => step.intercept(step.state, step.call), (intercept, state, call), pinsAwaits);
        }
        finally
        {
            notes.ReplayContextChanges();
        }
    }

    private static async Task<Task<T>> ReturnAsync<T>(StepLink<T> step, CallFrame frame)
    {
        await frame.Notes.Wait.Inbox.SwitchToCaller();
        return frame.IsOnCallersThread ? step.Next.InvokeAsync(frame).AsTask() : StayAsync(step, frame).Unwrap();
    }

    // On a frame that has no caller to go back to, so that an await further in does not undo the move.
    private static async Task<Task<T>> StayAsync<T>(StepLink<T> step, CallFrame frame)
    {
        var moved = frame.CopyForAnotherThread();
        var task = step.Next.InvokeAsync(moved).AsTask();
        await task.Ended();
        frame.TakeArgumentsFrom(moved, step.Chain.Parameters.Length);
        return task;
    }

    // The thread that the call was moved to is blocked in its turn, and so is the caller of the rest.
    private static T RunForNewCaller<TState, T>(Func<TState, Invocation<T>, ValueTask<T>> intercept, TState state, Invocation<T> call, bool pinsAwaits)
    {
        var moved = call.Frame.CopyForAnotherThread();
        moved.CallerThread = Thread.CurrentThread;
        try
        {
            return pinsAwaits ? RunPinned(intercept, state, call.With(moved)) : Run(intercept, state, call.With(moved));
        }
        finally
        {
            moved.CallerThread = null;
            call.Frame.TakeArgumentsFrom(moved, call.Arguments.Count);
        }
    }
}
