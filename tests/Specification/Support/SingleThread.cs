using System.Collections.Concurrent;

namespace Interception.Tests;

/// <summary>A context like a UI thread's: whatever is posted runs on the one thread, when that is free.</summary>
internal sealed class SingleThread : SynchronizationContext, IDisposable
{
    private readonly BlockingCollection<Action> _work = [];

    public SingleThread() => new Thread(Loop) { IsBackground = true }.Start();

    public Task<T> RunAsync<T>(Func<Task<T>> action)
    {
        var started = new TaskCompletionSource<Task<T>>(TaskCreationOptions.RunContinuationsAsynchronously);
        _work.Add(() => started.SetResult(Start(action)));
        return started.Task.Unwrap().WaitAsync(TimeSpan.FromMinutes(1));
    }

    public override void Post(SendOrPostCallback d, object? state) => _work.Add(() => d(state));

    public void Dispose() => _work.CompleteAdding();

    private static async Task<T> Start<T>(Func<Task<T>> action) => await action();

    private void Loop()
    {
        SetSynchronizationContext(this);
        foreach (var action in _work.GetConsumingEnumerable())
        {
            action();
        }
    }
}
