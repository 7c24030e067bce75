namespace Interception.Aspects.Tests.Resilience;

/// <summary>What the marked classes call. It fails as it is told, and then answers with the number of the call.</summary>
public sealed class Remote
{
    private int _calls;

    public int Calls => _calls;

    public Func<int, Exception?> Error { get; set; } = _ => null;

    public void FailAlways(Exception? error = null) => Error = _ => error ?? new IOException();

    public void FailFirst(int calls, Exception? error = null) => Error = call => call <= calls ? error ?? new IOException() : null;

    public int Call()
    {
        var call = Interlocked.Increment(ref _calls);
        return Error(call) is { } error ? throw error : call;
    }

    public async Task<int> CallAsync()
    {
        await Task.Yield();
        return Call();
    }
}
