using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Interception;

/// <summary>
/// Runs code on this thread as if under another context or scheduler, which is where its awaits then come back to.
/// </summary>
[StackTraceHidden]
internal static class ContextSwap
{
    public static T RunUnder<TState, T>(SynchronizationContext? context, Func<TState, T> work, TState state)
    {
        var before = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(context);
        try
        {
            return work(state);
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(before);
        }
    }

    /// <summary>
    /// Only a task can change the current scheduler. If this one will not run a task inline, the code runs without it.
    /// </summary>
    public static T RunUnder<TState, T>(TaskScheduler scheduler, Func<TState, T> work, TState state)
    {
        var inline = new InlineWork<TState, T>(work, state);
        Task.CompletedTask.ContinueWith(
            inline.Run, CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, scheduler);
        return inline.Finish();
    }

    [StackTraceHidden]
    private sealed class InlineWork<TState, T>(Func<TState, T> work, TState state)
    {
        private readonly Thread _thread = Thread.CurrentThread;
        private bool _isTaken;
        private T _result = default!;
        private ExceptionDispatchInfo? _error;
        private ExecutionContext? _contextAfter;

        public void Run(Task _)
        {
            if (Thread.CurrentThread != _thread || _isTaken)
            {
                return;
            }

            _isTaken = true;
            try
            {
                _result = work(state);
            }
            catch (Exception error)
            {
                _error = ExceptionDispatchInfo.Capture(error);
            }

            _contextAfter = ExecutionContext.Capture();
        }

        public T Finish()
        {
            if (!_isTaken)
            {
                _isTaken = true;
                return work(state);
            }

            // A task drops the AsyncLocal values that were set in it, and a plain call would not.
            if (_contextAfter is not null)
            {
                ExecutionContext.Restore(_contextAfter);
            }

            _error?.Throw();
            return _result;
        }
    }
}
