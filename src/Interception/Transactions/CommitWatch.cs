namespace Interception;

/// <summary>
/// Tells a marker what became of the transactions inside a call, whatever the call has returned or thrown. A marker
/// that repeats calls asks it whether that could do the work twice. One that drops cached values has it follow those
/// transactions.
/// </summary>
public sealed class CommitWatch : IDisposable
{
    private static readonly AsyncLocal<CommitWatch?> Innermost = new();

    private readonly CommitWatch? _outer = Open.FirstOrDefault();
    private readonly CommitScope? _scopeAtStart = CommitScope.Open;
    private readonly Lock _gate = new();
    private Func<ValueTask>? _work;
    private volatile bool _hasEnded;
    private volatile bool _hasKeptPart;
    private volatile bool _hasRealCommit;
    private volatile bool _hasRolledBack;
    private volatile bool _isInDoubt;

    private CommitWatch()
    {
    }

    /// <summary>
    /// Whether a transactional call has committed since the watch began, or has left its part in the transaction around
    /// the watch.
    /// </summary>
    public bool HasCommitted => _hasRealCommit || _hasKeptPart;

    /// <summary>
    /// Whether a transactional call has been undone since the watch began, or has failed at its commit.
    /// </summary>
    public bool HasRolledBack => _hasRolledBack;

    /// <summary>
    /// Whether a commit has got no answer since the watch began, so that its changes may or may not be saved.
    /// </summary>
    public bool IsInDoubt => _isInDoubt;

    /// <summary>
    /// The watches that the calling code is inside. A task that outlives a watch still has it in its context.
    /// </summary>
    internal static IEnumerable<CommitWatch> Open
    {
        get
        {
            for (var watch = Innermost.Value; watch is not null; watch = watch._outer)
            {
                if (!watch._hasEnded)
                {
                    yield return watch;
                }
            }
        }
    }

    /// <summary>Watches the rest of the calling async method, and what that calls.</summary>
    public static CommitWatch Begin() => Innermost.Value = new();

    /// <summary>
    /// Runs <paramref name="work"/> after each transaction that may hold the watched code's changes: the one around the
    /// caller, and those that were begun or joined inside the watch. It also runs if a commit is in doubt, so it has to
    /// be harmless to repeat, as dropping a cached value is. With no transaction around the caller, it runs now too.
    /// Call this once, when the watched code has ended.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// It was called before, or the surrounding <c>TransactionScope</c> is complete.
    /// </exception>
    public ValueTask AfterPossibleCommitAsync(Func<ValueTask> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        bool isDueNow;
        lock (_gate)
        {
            _work = _work is null ? work : throw new InvalidOperationException(
                "The watch has its work already. Begin a watch for each piece of work.");
            isDueNow = _hasRealCommit || _isInDoubt;
        }

        var isDeferred = CommitScope.TryDefer(work, this);
        return isDueNow || !isDeferred ? work() : default;
    }

    /// <summary>
    /// Ends the watch. What it has seen can still be read, and its work still follows the transactions that have not
    /// ended.
    /// </summary>
    public void Dispose()
    {
        _hasEnded = true;
        if (Innermost.Value == this)
        {
            Innermost.Value = _outer;
        }
    }

    /// <summary>
    /// Notes that a call has left its changes in a larger transaction. That counts as a commit only if no other scope
    /// lies between the call and this watch, since such a scope may still roll back.
    /// </summary>
    /// <param name="enclosing">The scope around that call.</param>
    internal void NoteKeptPart(CommitScope? enclosing) => _hasKeptPart |= enclosing == _scopeAtStart;

    internal void NoteRollback() => _hasRolledBack = true;

    /// <summary>
    /// A transaction with changes of the watched code has committed, or may have. Returns the work that waits for that,
    /// if any.
    /// </summary>
    internal Func<ValueTask>? NoteCommit(bool isInDoubt)
    {
        lock (_gate)
        {
            _isInDoubt |= isInDoubt;
            _hasRealCommit |= !isInDoubt;
            return _work;
        }
    }
}
