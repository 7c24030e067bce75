using System.Collections.Concurrent;

namespace Interception.Aspects.Tests.Resilience;

/// <summary>Runs whatever is posted on its one thread, when that is free.</summary>
internal sealed class UiThread : SynchronizationContext, IDisposable
{
    private readonly BlockingCollection<Action> _work = [];

    public UiThread() => new Thread(Loop) { IsBackground = true }.Start();

    public Task<T> RunAsync<T>(Func<Task<T>> action)
    {
        var started = new TaskCompletionSource<Task<T>>(TaskCreationOptions.RunContinuationsAsynchronously);
        _work.Add(() => started.SetResult(StartAsync(action)));
        return started.Task.Unwrap().WaitAsync(Clock.Patience);
    }

    public override void Post(SendOrPostCallback d, object? state) => _work.Add(() => d(state));

    public void Dispose() => _work.CompleteAdding();

    private static async Task<T> StartAsync<T>(Func<Task<T>> action) => await action();

    private void Loop()
    {
        SetSynchronizationContext(this);
        foreach (var action in _work.GetConsumingEnumerable())
        {
            action();
        }
    }
}
