using System.Runtime.CompilerServices;

namespace Interception.Resilience;

/// <summary>
/// The <see cref="SynchronizationContext"/> or scheduler under which a call was made. Awaiting it goes back there.
/// </summary>
/// <remarks>
/// Polly's ContinueOnCapturedContext would also go back at the end of every call, and so deadlock a caller that blocks
/// on a method which never needed its context. This goes back only to start an attempt.
/// </remarks>
internal readonly struct CallersContext(SynchronizationContext? context, TaskScheduler? scheduler) : INotifyCompletion
{
    public bool IsCompleted => context is not null
        ? context == SynchronizationContext.Current
        : scheduler is null || scheduler == TaskScheduler.Current;

    public static CallersContext Capture()
    {
        var scheduler = TaskScheduler.Current == TaskScheduler.Default ? null : TaskScheduler.Current;
        return new(SynchronizationContext.Current, scheduler);
    }

    public CallersContext GetAwaiter() => this;

    public void OnCompleted(Action continuation)
    {
        if (context is not null)
        {
            context.Post(static continuation => ((Action)continuation!)(), continuation);
        }
        else
        {
            Task.Factory.StartNew(
                continuation, CancellationToken.None, TaskCreationOptions.DenyChildAttach, scheduler!);
        }
    }

    public void GetResult()
    {
    }
}
