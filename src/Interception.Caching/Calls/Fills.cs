using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Interception.Caching;

/// <summary>
/// The misses that are being filled. The first caller runs the method as its own call, and the others wait for it.
/// </summary>
internal sealed class Fills
{
    private readonly ConcurrentDictionary<(string Key, string Stamp), Fill> _running = [];

    /// <summary>
    /// Begins a fill for the key, or finds the one that is running. Calls with different stamps do not share a fill,
    /// since an eviction came between them.
    /// </summary>
    /// <returns>Whether the caller is the first, and so has to end the fill.</returns>
    public bool TryLead(string key, string stamp, out Fill fill)
    {
        var own = new Fill(ended => _running.TryRemove(new((key, stamp), ended)));
        fill = _running.GetOrAdd((key, stamp), own);
        if (fill != own)
        {
            fill.HasWaiters = true;
        }

        return fill == own;
    }
}

/// <summary>One run of a method that other callers may wait for.</summary>
internal sealed class Fill(Action<Fill> remove)
{
    private static readonly AsyncLocal<Fill?> Innermost = new();

    private readonly TaskCompletionSource<FillOutcome> _outcome =
        new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Fill? _outer;

    public Task<FillOutcome> Outcome => _outcome.Task;

    /// <summary>Whether another caller has come for the same entry.</summary>
    public bool HasWaiters { get; set; }

    /// <summary>Whether the calling code is part of this fill, and so would wait for itself.</summary>
    public bool EnclosesCaller
    {
        get
        {
            var fill = Innermost.Value;
            while (fill is not null && fill != this)
            {
                fill = fill._outer;
            }

            return fill is not null;
        }
    }

    /// <summary>Marks the rest of the calling async method, and what that calls, as part of this fill.</summary>
    public void Enter()
    {
        _outer = Innermost.Value;
        while (_outer is { Outcome.IsCompleted: true })
        {
            _outer = _outer._outer;
        }

        Innermost.Value = this;
    }

    /// <summary>Gives the entry to those who wait, and to those who come while it is being stored.</summary>
    public void Share(byte[] entry) => _outcome.TrySetResult(new(entry));

    /// <summary>Lets the next caller begin another fill. The outcome counts unless an entry was shared.</summary>
    public void End(FillOutcome outcome)
    {
        remove(this);
        _outcome.TrySetResult(outcome);
    }
}

/// <summary>What the waiting callers get. With nothing set, each runs the method itself.</summary>
/// <param name="Entry">The result, which each caller reads into its own copy.</param>
/// <param name="Error">What the method threw.</param>
/// <param name="IsAbandoned">The first caller gave up, so one of the others takes over.</param>
internal sealed record FillOutcome(byte[]? Entry = null, ExceptionDispatchInfo? Error = null, bool IsAbandoned = false);
