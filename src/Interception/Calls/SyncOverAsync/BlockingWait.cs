using System.Diagnostics;

namespace Interception;

/// <summary>
/// Lets a synchronous caller wait for asynchronous code without deadlock. The caller's context or scheduler is hidden from that
/// code, since an await would come back to it. A caller that has no <see cref="SynchronizationContext"/> is given none, unless the code asks.
/// </summary>
[StackTraceHidden]
internal sealed class BlockingWait
{
    private InboxContext? _standIn;
    private TaskScheduler? _hiddenScheduler;
    private volatile Thread? _waiting;

    /// <summary>For a caller that is there only during <see cref="Wait"/>, as an iterator's reader is.</summary>
    public BlockingWait() => Inbox = new(() => _waiting, isInMethod: static () => false);

    /// <summary>For the caller of a synchronous method, who is there until the call ends.</summary>
    public BlockingWait(CallFrame call) => Inbox = new(() => call.CallerThread, () => call.Notes.IsCallerInMethod);

    /// <summary>Whether an await would come back to a context or scheduler that the caller blocks.</summary>
    public static bool HasSomethingToHide => SynchronizationContext.Current is not null || TaskScheduler.Current != TaskScheduler.Default;

    public CallerInbox Inbox { get; }

    /// <summary>Starts the work and waits for it, once.</summary>
    public static T Run<TState, T>(Func<TState, ValueTask<T>> start, TState state)
    {
        if (HasSomethingToHide)
        {
            return new BlockingWait().Wait(start, state);
        }

        var pending = start(state);
        return pending.IsCompleted ? pending.GetAwaiter().GetResult() : pending.AsTask().GetAwaiter().GetResult();
    }

    /// <param name="start">Starts the work.</param>
    /// <param name="state">What it takes.</param>
    /// <param name="pinsAwaits">Whether the work gets a context that leads back to the caller's thread even if the caller has none.</param>
    public T Wait<TState, T>(Func<TState, ValueTask<T>> start, TState state, bool pinsAwaits = false)
    {
        var (outerThread, outerScheduler) = (_waiting, _hiddenScheduler);
        _waiting = Thread.CurrentThread;
        try
        {
            if (SynchronizationContext.Current is { } context)
            {
                return Ambient.RunUnder(StandInFor(context), StartAndWait, (Inbox, start, state));
            }

            if (pinsAwaits)
            {
                // An await that goes on at once leaves the caller's task, and with it the scheduler.
                _hiddenScheduler = TaskScheduler.Current == TaskScheduler.Default ? null : TaskScheduler.Current;
                return Ambient.RunUnder(StandInFor(null), StartAndWait, (Inbox, start, state));
            }

            if (TaskScheduler.Current == TaskScheduler.Default)
            {
                return Inbox.RunUntil(start(state));
            }

            _hiddenScheduler = TaskScheduler.Current;
            return Ambient.RunUnder(TaskScheduler.Default, StartAndWait, (Inbox, start, state));
        }
        finally
        {
            (_waiting, _hiddenScheduler) = (outerThread, outerScheduler);
        }
    }

    /// <summary>Runs synchronous code, from inside a wait, under the context or scheduler that the caller has.</summary>
    public T Unhidden<TState, T>(Func<TState, T> work, TState state)
    {
        if (SynchronizationContext.Current is InboxContext standIn)
        {
            return standIn.Original is { } original
                ? Ambient.RunUnder(original, work, state)
                : Ambient.RunUnder(context: null, [StackTraceHidden] static (rest) => rest.wait.Unhidden(rest.work, rest.state), (wait: this, work, state));
        }

        var isHidden = _waiting == Thread.CurrentThread && _hiddenScheduler is not null && _hiddenScheduler != TaskScheduler.Current;
        return isHidden ? Ambient.RunUnder(_hiddenScheduler!, work, state) : work(state);
    }

    private static T StartAndWait<TState, T>((CallerInbox Inbox, Func<TState, ValueTask<T>> Start, TState State) wait) =>
        wait.Inbox.RunUntil(wait.Start(wait.State));

    // An await goes on at once only under the very context that it captured.
    private InboxContext StandInFor(SynchronizationContext? context) =>
        _standIn is { } known && (known == context || known.Replaced == context) ? known : _standIn = new(Inbox, context);
}
