using System.Diagnostics;
using System.Runtime.CompilerServices;
using ThreadState = System.Threading.ThreadState;

namespace Interception;

/// <summary>
/// Work for a thread that waits in a synchronous call, which it runs meanwhile. If the thread has left, or an
/// interceptor has blocked it in a wait of its own, the work is offered where it would have run without this inbox. So
/// nothing deadlocks here.
/// </summary>
/// <param name="caller">Gives the thread that is in the call, or null if none is.</param>
/// <param name="isInMethod">
/// Whether that thread is running the method itself, which may block, and then comes back.
/// </param>
[StackTraceHidden]
internal sealed class CallerInbox(Func<Thread?> caller, Func<bool> isInMethod)
{
    // A thread may be blocked for a moment on its way to the inbox, so it has to be seen blocked several times in a
    // row.
    private const int LooksBeforeGivingUp = 4;
    private const int MillisecondsBetweenLooks = 5;

    private static readonly SynchronizationContext ThreadPoolContext = new();

    private readonly Queue<Job> _jobs = new();
    private TaskCompletionSource? _wakeUp;
    private volatile bool _isWaitingForJobs;

    /// <param name="work">What to run, once.</param>
    /// <param name="elsewhere">Where it runs if the caller cannot take it. Null for the thread pool.</param>
    public void Post(Action work, SynchronizationContext? elsewhere)
    {
        var job = new Job(work);
        lock (_jobs)
        {
            _jobs.Enqueue(job);
            _wakeUp?.TrySetResult();
        }

        _ = OfferIfStrandedAsync(job, elsewhere ?? ThreadPoolContext);
    }

    /// <summary>Await it to go on on the caller's thread, if that can be had.</summary>
    public Arrival SwitchToCaller() => new(this);

    /// <summary>Runs what is posted until <paramref name="pending"/> is done, and ends as that does.</summary>
    public T RunUntil<T>(ValueTask<T> pending)
    {
        if (pending.IsCompleted)
        {
            return pending.GetAwaiter().GetResult();
        }

        var task = pending.AsTask();
        task.ContinueWith(
            _ => Wake(), CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
        while (NextJob(until: task) is { } job)
        {
            job.RunOnce();
        }

        return task.GetAwaiter().GetResult();
    }

    private async Task OfferIfStrandedAsync(Job job, SynchronizationContext elsewhere)
    {
        var timesSeenBlocked = 0;
        while (!job.IsTaken && timesSeenBlocked < LooksBeforeGivingUp && caller() is { } thread)
        {
            await Task.Delay(MillisecondsBetweenLooks).ConfigureAwait(false);
            var isBlockedElsewhere = !_isWaitingForJobs
                && !isInMethod()
                && thread.ThreadState.HasFlag(ThreadState.WaitSleepJoin);
            timesSeenBlocked = isBlockedElsewhere ? timesSeenBlocked + 1 : 0;
        }

        if (!job.IsTaken)
        {
            elsewhere.Post(_ => job.RunOnce(), null);
        }
    }

    private Job? NextJob(Task until)
    {
        _isWaitingForJobs = true;
        try
        {
            while (true)
            {
                Task wakeUp;
                lock (_jobs)
                {
                    if (until.IsCompleted || _jobs.Count > 0)
                    {
                        return until.IsCompleted ? null : _jobs.Dequeue();
                    }

                    wakeUp = (_wakeUp = new()).Task;
                }

                // The thread pool soon replaces a thread that waits for a task, but not one that waits in any other
                // way.
                wakeUp.Wait();
            }
        }
        finally
        {
            _isWaitingForJobs = false;
        }
    }

    private void Wake()
    {
        lock (_jobs)
        {
            _wakeUp?.TrySetResult();
        }
    }

    /// <summary>What <see cref="SwitchToCaller"/> gives to await.</summary>
    public readonly struct Arrival(CallerInbox inbox) : ICriticalNotifyCompletion
    {
        public bool IsCompleted => false;

        public Arrival GetAwaiter() => this;

        public void GetResult()
        {
        }

        public void OnCompleted(Action continuation) => UnsafeOnCompleted(continuation);

        public void UnsafeOnCompleted(Action continuation) => inbox.Post(continuation, elsewhere: null);
    }

    private sealed class Job(Action work)
    {
        private Action? _work = work;

        public bool IsTaken => Volatile.Read(ref _work) is null;

        public void RunOnce() => Interlocked.Exchange(ref _work, null)?.Invoke();
    }
}
