using System.Transactions;
using Microsoft.Extensions.Logging;

namespace Interception;

/// <summary>
/// What waits for the end of one transaction: work to run, and watches to tell. It is not thread-safe, so its owner
/// locks.
/// </summary>
/// <param name="services">Supplies the logger for work that fails. Without it, errors go to standard error.</param>
internal sealed class DeferredWork(IServiceProvider? services)
{
    private readonly List<(Func<ValueTask> Run, CommitWatch? Watch)> _items = [];
    private readonly HashSet<CommitWatch> _watches = [];
    private ILogger? _logger;

    /// <summary>
    /// Whether something would be lost if the commit went unseen. A watch that only wants to be told does not count.
    /// </summary>
    public bool HasItems => _items.Count > 0;

    public bool IsEmpty => !HasItems && _watches.Count == 0;

    /// <param name="work">Runs after the commit.</param>
    /// <param name="watch">
    /// The watch that the work belongs to, if any. Such work also runs when the commit is in doubt.
    /// </param>
    public void Add(Func<ValueTask> work, CommitWatch? watch = null)
    {
        // The delegate that a nested scope's TakeWork has returned is merged, so that its watches are kept.
        if (work.Target is DeferredWork nested)
        {
            Add(nested);
            return;
        }

        _items.Add((work, watch));
        _logger ??= services is null ? null : SafeLogger.From(services, nameof(Interception)).Insisting(LogLevel.Error);
    }

    /// <summary>Takes over from a part of the transaction that has been kept.</summary>
    public void Add(DeferredWork nested)
    {
        _items.AddRange(nested._items);
        _watches.UnionWith(nested._watches);
        _logger ??= nested._logger;
    }

    public void Add(IEnumerable<CommitWatch> watches) => _watches.UnionWith(watches);

    /// <summary>Runs the work in order, and never throws.</summary>
    public ValueTask CommittedAsync() => RunAsync(TakeDue(isInDoubt: false));

    /// <summary>Runs only the work that is also due if the transaction may have committed, and never throws.</summary>
    public ValueTask InDoubtAsync() => RunAsync(TakeDue(isInDoubt: true));

    /// <summary>
    /// Runs the work and blocks, for an event that cannot be awaited. The work runs on the thread pool, so that it does
    /// not need the blocked synchronization context.
    /// </summary>
    public void RunAndWait(bool isInDoubt)
    {
        if (TakeDue(isInDoubt) is [_, ..] due)
        {
            Task.Run(() => RunAsync(due).AsTask()).GetAwaiter().GetResult();
        }
    }

    /// <summary>Runs the work as a transaction of System.Transactions ends, unless it is rolled back.</summary>
    public void Follow(Transaction ambient) => ambient.TransactionCompleted += (_, ended) =>
    {
        var status = ended.Transaction?.TransactionInformation.Status;
        if (status is TransactionStatus.Committed or TransactionStatus.InDoubt)
        {
            RunAndWait(status == TransactionStatus.InDoubt);
        }
    };

    /// <summary>Tells the watches of the commit, and returns the work to run.</summary>
    private List<Func<ValueTask>> TakeDue(bool isInDoubt)
    {
        var served = _items.Select(item => item.Watch).ToHashSet();
        var items = _items.FindAll(item => !isInDoubt || item.Watch is not null);
        foreach (var watch in _watches)
        {
            if (watch.NoteCommit(isInDoubt) is { } work && !served.Contains(watch))
            {
                items.Add((work, watch));
            }
        }

        // Other work may read the cache, or change what it is filled from. So an eviction that stands behind such work
        // also runs before all of it.
        var early = items.SkipWhile(item => item.Watch is not null).Where(item => item.Watch is not null);
        return [.. early.Concat(items).Select(item => item.Run)];
    }

    private async ValueTask RunAsync(List<Func<ValueTask>> due)
    {
        foreach (var work in due)
        {
            try
            {
                await work().ConfigureAwait(false);
            }
            catch (Exception error)
            {
                Messages.DeferredWorkFailed(_logger ?? new StandardErrorLogger(nameof(Interception)), error);
            }
        }
    }
}
