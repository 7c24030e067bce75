using System.Collections.Immutable;

namespace Interception;

/// <summary>What the end of a chain has to tell its start, past the interceptors. Most calls need none.</summary>
/// <param name="unforked">The frame that the call began with. Its forks share these notes.</param>
internal sealed class CallNotes(CallFrame unforked)
{
    private ImmutableArray<ContextChange> _changes = [];
    private BlockingWait? _wait;
    private InnerRuns? _runs;

    public CallFrame Unforked => unforked;

    /// <summary>The notes of the same call on the thread that an interceptor has moved it from.</summary>
    public CallNotes? MovedFrom { get; init; }

    /// <summary>How the caller of a synchronous method waits for its interceptors.</summary>
    public BlockingWait Wait =>
        _wait ?? Interlocked.CompareExchange(ref _wait, new BlockingWait(unforked), null) ?? _wait;

    public BlockingWait? WaitIfAny => _wait;

    /// <summary>Whether that caller is running the method.</summary>
    public bool IsCallerInMethod { get; set; }

    /// <summary>What a task method threw before it returned a task.</summary>
    public Exception? ThrownEarly { get; set; }

    /// <summary>Whether a task method returned null.</summary>
    public bool ReturnedNull { get; set; }

    /// <summary>The task that the method returned, if it may end with several errors.</summary>
    public Task? UnfinishedTask { get; set; }

    /// <summary>The enumeration that a stream's chain feeds.</summary>
    public StreamRun? Stream { get; init; }

    /// <summary>How the inner steps and the method have ended, on whichever thread they ran.</summary>
    public InnerRuns Runs => MovedFrom?.Runs ?? LazyInitializer.EnsureInitialized(ref _runs, static () => new());

    public InnerRuns? RunsIfAny => MovedFrom is null ? _runs : MovedFrom.RunsIfAny;

    public void Add(ContextChange change)
    {
        ImmutableInterlocked.Update(ref _changes, static (changes, added) => changes.Add(added), change);
        MovedFrom?.Add(change);
    }

    /// <summary>
    /// Sets the target's <see cref="AsyncLocal{T}"/> values again for the caller, since an async interceptor drops them
    /// when it returns.
    /// </summary>
    public void ReplayContextChanges()
    {
        foreach (var change in _changes)
        {
            change.Replay();
        }
    }
}
