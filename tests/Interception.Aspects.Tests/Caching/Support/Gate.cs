namespace Interception.Aspects.Tests.Caching;

/// <summary>Holds code up at one point until the test opens it.</summary>
public sealed class Gate
{
    private readonly TaskCompletionSource _reached = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _open = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Reached => _reached.Task;

    public Task PassAsync(CancellationToken token = default)
    {
        _reached.TrySetResult();
        return _open.Task.WaitAsync(token);
    }

    public async Task<T> ThenAsync<T>(T value, CancellationToken token = default)
    {
        await PassAsync(token);
        return value;
    }

    public void Open() => _open.TrySetResult();
}
