namespace Interception.Resilience;

/// <summary>A call under a marker, as the calls that it makes can see it. They keep from doing again what it does for them.</summary>
/// <typeparam name="TState">What they are to know. Each type has a chain of its own.</typeparam>
internal sealed class RunningCall<TState> : IDisposable
    where TState : class
{
    private static readonly AsyncLocal<RunningCall<TState>?> Innermost = new();

    private readonly RunningCall<TState>? _outer = Innermost.Value;

    // Null once the call has ended: work that outlives it still has it in its context.
    private volatile Tuple<object, TState>? _entry;

    /// <summary>Holds for the rest of the calling async method, and for what that starts.</summary>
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

    /// <summary>Those of <see cref="All"/> that are calls on <paramref name="target"/>. Null stands for any.</summary>
    public static IEnumerable<TState> On(object? target)
    {
        for (var call = Innermost.Value; call is not null; call = call._outer)
        {
            if (call._entry is { } entry && (target is null || entry.Item1 == target))
            {
                yield return entry.Item2;
            }
        }
    }

    public void Dispose() => _entry = null;
}
