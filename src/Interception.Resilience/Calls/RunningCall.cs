namespace Interception.Resilience;

/// <summary>
/// Makes a running call under a marker visible to the calls that it makes, so that they do not retry or enter a
/// pipeline a second time.
/// </summary>
/// <typeparam name="TState">What the inner calls need to know of it. Each type has its own stack of calls.</typeparam>
internal sealed class RunningCall<TState> : IDisposable
    where TState : class
{
    private static readonly AsyncLocal<RunningCall<TState>?> Innermost = new();

    private readonly RunningCall<TState>? _outer = Innermost.Value;

    // Null once the call has ended. Background work that the call started still finds this object in its
    // ExecutionContext.
    private volatile Entry? _entry;

    /// <summary>Registers the call for the rest of the calling async method, and for what that method starts.</summary>
    public RunningCall(object target, TState state)
    {
        while (_outer is { _entry: null })
        {
            _outer = _outer._outer;
        }

        _entry = new(target, state);
        Innermost.Value = this;
    }

    /// <summary>The calls that the calling code is part of, and that have not ended.</summary>
    public static IEnumerable<TState> All => On(target: null);

    /// <summary>The running calls on <paramref name="target"/>, innermost first. Null stands for any target.</summary>
    public static IEnumerable<TState> On(object? target)
    {
        for (var call = Innermost.Value; call is not null; call = call._outer)
        {
            if (call._entry is { } entry && (target is null || entry.Target == target))
            {
                yield return entry.State;
            }
        }
    }

    public void Dispose() => _entry = null;

    private sealed record Entry(object Target, TState State);
}
