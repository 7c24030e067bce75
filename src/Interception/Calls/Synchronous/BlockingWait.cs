using System.Diagnostics;

namespace Interception;

/// <summary>
/// Lets a synchronous caller wait for asynchronous code without deadlock. An await in that code would come back to the
/// caller's context or scheduler, which the caller is blocking. So the code gets an <see cref="InboxContext"/> or the
/// default scheduler in its place. If the caller has no <see cref="SynchronizationContext"/>, the code gets none
/// either, unless it asks for one.
/// </summary>
[StackTraceHidden]
internal sealed class BlockingWait
{
    private InboxContext? _standIn;
    private TaskScheduler? _hiddenScheduler;
    private volatile Thread? _waiting;

    /// <summary>
    /// Makes the wait of a caller that is there only during <see cref="Wait"/>, as an iterator's reader is.
    /// </summary>
    public BlockingWait() => Inbox = new(() => _waiting, isInMethod: static () => false);

    /// <summary>Makes the wait of a synchronous method's caller, who is there until the call ends.</summary>
    public BlockingWait(CallFrame call) => Inbox = new(() => call.CallerThread, () => call.Notes.IsCallerInMethod);

    /// <summary>Whether an await would come back to a context or scheduler that the caller blocks.</summary>
    public static bool CallerHasContext =>
        SynchronizationContext.Current is not null || TaskScheduler.Current != TaskScheduler.Default;

    public CallerInbox Inbox { get; }

    /// <summary>Starts the work and waits for it, once.</summary>
    public static T Run<TState, T>(Func<TState, ValueTask<T>> start, TState state)
    {
        if (CallerHasContext)
        {
            return new BlockingWait().Wait(start, state);
        }

        var pending = start(state);
        return pending.IsCompleted ? pending.GetAwaiter().GetResult() : pending.AsTask().GetAwaiter().GetResult();
    }

    /// <summary>
    /// Starts the work with the caller's context or scheduler replaced, and runs the inbox until the work is done.
    /// </summary>
    /// <param name="start">Starts the work.</param>
    /// <param name="state">What it takes.</param>
    /// <param name="pinsAwaits">
    /// Whether the work gets a context that leads back to the caller's thread even if the caller has none.
    /// </param>
    public T Wait<TState, T>(Func<TState, ValueTask<T>> start, TState state, bool pinsAwaits = false)
    {
        var (outerThread, outerScheduler) = (_waiting, _hiddenScheduler);
        _waiting = Thread.CurrentThread;
        try
        {
            if (SynchronizationContext.Current is { } context)
            {
                return ContextSwap.RunUnder(StandInFor(context), StartAndWait, (Inbox, start, state));
            }

            if (pinsAwaits)
            {
                // An await that goes on at once leaves the caller's task, and with it the scheduler.
                _hiddenScheduler = TaskScheduler.Current == TaskScheduler.Default ? null : TaskScheduler.Current;
                return ContextSwap.RunUnder(StandInFor(null), StartAndWait, (Inbox, start, state));
            }

            if (TaskScheduler.Current == TaskScheduler.Default)
            {
                return Inbox.RunUntil(start(state));
            }

            _hiddenScheduler = TaskScheduler.Current;
            return ContextSwap.RunUnder(TaskScheduler.Default, StartAndWait, (Inbox, start, state));
        }
        finally
        {
            (_waiting, _hiddenScheduler) = (outerThread, outerScheduler);
        }
    }

    /// <summary>
    /// Runs synchronous code, from inside a wait, under the context or scheduler that the caller has.
    /// </summary>
    public T RunInCallersContext<TState, T>(Func<TState, T> work, TState state)
    {
        if (SynchronizationContext.Current is InboxContext standIn)
        {
            if (standIn.Original is { } original)
            {
                return ContextSwap.RunUnder(original, work, state);
            }

            // The caller has no context, but may have a scheduler, which the second round gives back.
            return ContextSwap.RunUnder(
                context: null,
                [StackTraceHidden] static (rest) => rest.wait.RunInCallersContext(rest.work, rest.state),
                (wait: this, work, state));
        }

        var isHidden = _waiting == Thread.CurrentThread
            && _hiddenScheduler is not null
            && _hiddenScheduler != TaskScheduler.Current;
        return isHidden ? ContextSwap.RunUnder(_hiddenScheduler!, work, state) : work(state);
    }

    private static T StartAndWait<TState, T>(
        (CallerInbox Inbox, Func<TState, ValueTask<T>> Start, TState State) wait) =>
        wait.Inbox.RunUntil(wait.Start(wait.State));

    // An await goes on at once only under the very context that it captured.
    private InboxContext StandInFor(SynchronizationContext? context) =>
        _standIn is { } known && (known == context || known.Replaced == context)
            ? known
            : _standIn = new(Inbox, context);
}
