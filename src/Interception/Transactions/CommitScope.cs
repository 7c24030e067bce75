using System.Runtime.CompilerServices;
using System.Transactions;

namespace Interception;

/// <summary>
/// Defers work until a transaction has committed. Services and markers call
/// <see cref="AfterCommitAsync(Func{ValueTask})"/>. A marker that makes transactions opens a scope around each, with
/// <see cref="Begin(IServiceProvider)"/>.
/// </summary>
public sealed class CommitScope : IDisposable
{
    private static readonly AsyncLocal<CommitScope?> Innermost = new();

    private readonly CommitScope? _outer = Open;
    private readonly Transaction? _ambientAtStart = Transaction.Current;
    private readonly Lock _gate = new();
    private readonly bool _heedsRollbackOnly;
    private volatile DeferredWork? _waiting;
    private volatile bool _isRollbackOnly;
    private bool _isSettled;

    private CommitScope(IServiceProvider services, bool heedsRollbackOnly)
    {
        _heedsRollbackOnly = heedsRollbackOnly;
        _waiting = new(services);
        _waiting.Add(CommitWatch.Open);
    }

    /// <summary>Whether the calling code runs inside a scope, or inside a <c>TransactionScope</c>.</summary>
    public static bool IsInTransaction => Open is not null || HasAmbientTransaction;

    /// <summary>
    /// Whether <see cref="SetRollbackOnly"/> was called in this scope, so that its owner has to roll back.
    /// </summary>
    public bool IsRollbackOnly => _isRollbackOnly;

    /// <summary>
    /// The innermost scope that has not ended. A task that outlives its scope still has it in its context.
    /// </summary>
    internal static CommitScope? Open
    {
        get
        {
            var scope = Innermost.Value;
            while (scope is { _waiting: null })
            {
                scope = scope._outer;
            }

            return scope;
        }
    }

    private static bool HasAmbientTransaction
    {
        get
        {
            try
            {
                return Transaction.Current is not null;
            }
            catch (InvalidOperationException)
            {
                // Between a TransactionScope's Complete and its Dispose, which commits.
                return true;
            }
        }
    }

    /// <summary>
    /// Runs <paramref name="work"/> when the innermost transaction has committed, and never if it is rolled back. An
    /// error is then logged, since the commit stands. With no transaction the work runs now, and its error is the
    /// caller's.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// The surrounding <c>TransactionScope</c> is complete, and not yet disposed.
    /// </exception>
    public static ValueTask AfterCommitAsync(Func<ValueTask> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        return TryDefer(work, watch: null) ? default : work();
    }

    /// <inheritdoc cref="AfterCommitAsync(Func{ValueTask})"/>
    [OverloadResolutionPriority(-1)]
    public static ValueTask AfterCommitAsync(Func<Task> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        return AfterCommitAsync(() => new ValueTask(work()));
    }

    /// <summary>
    /// Has the innermost transactional call rolled back when it ends, with its deferred work. Its caller still gets its
    /// result.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// There is no such call, or its marker would commit all the same.
    /// </exception>
    public static void SetRollbackOnly()
    {
        var scope = Open ?? throw new InvalidOperationException(
            "SetRollbackOnly was called outside a transactional call, so nothing would be rolled back. "
            + "Mark the method [Transactional], or roll back the transaction that you have begun.");
        if (!scope._heedsRollbackOnly)
        {
            throw new InvalidOperationException(
                "SetRollbackOnly was called in a scope whose owner would commit all the same. "
                + "Throw an exception instead, or have the owner call "
                + "CommitScope.Begin(services, heedsRollbackOnly: true) and read IsRollbackOnly before it commits.");
        }

        scope._isRollbackOnly = true;
    }

    /// <summary>Opens a scope for the rest of the calling async method, and for what that calls.</summary>
    /// <param name="services">Supplies the logger for work that fails.</param>
    public static CommitScope Begin(IServiceProvider services) => Begin(services, heedsRollbackOnly: false);

    /// <inheritdoc cref="Begin(IServiceProvider)"/>
    /// <param name="services">Supplies the logger for work that fails.</param>
    /// <param name="heedsRollbackOnly">
    /// Whether you read <see cref="IsRollbackOnly"/> before you commit. If not, <see cref="SetRollbackOnly"/> throws.
    /// </param>
    public static CommitScope Begin(IServiceProvider services, bool heedsRollbackOnly)
    {
        ArgumentNullException.ThrowIfNull(services);
        return Innermost.Value = new(services, heedsRollbackOnly);
    }

    /// <summary>Ends the scope, and returns what runs its work, in order and without throwing.</summary>
    /// <returns>
    /// Call it after the commit. If the transaction is part of a larger one, pass it to
    /// <see cref="AfterCommitAsync(Func{ValueTask})"/>. Null if nothing waits for the commit.
    /// </returns>
    /// <exception cref="InvalidOperationException">The scope has ended already.</exception>
    public Func<ValueTask>? TakeWork()
    {
        var work = Take();
        NoteKept();
        return work.IsEmpty ? null : work.CommittedAsync;
    }

    /// <summary>
    /// Ends the scope after a commit that got no answer, in place of <see cref="TakeWork"/>. Evictions happen, retries
    /// are called off, and the other work is dropped.
    /// </summary>
    /// <exception cref="InvalidOperationException">The scope has ended already.</exception>
    public ValueTask EndInDoubtAsync() => Take().InDoubtAsync();

    /// <summary>Ends the scope. Unless its work was taken, that is dropped.</summary>
    public void Dispose()
    {
        End();
        if (!_isSettled)
        {
            _isSettled = true;
            foreach (var watch in CommitWatch.Open)
            {
                watch.NoteRollback();
            }
        }
    }

    /// <summary>Leaves work to the innermost transaction. Returns false if there is none.</summary>
    internal static bool TryDefer(Func<ValueTask> work, CommitWatch? watch)
    {
        var ambient = Transaction.Current;

        // A TransactionScope that has begun inside the scope ends on its own.
        while (Open is { } scope && (ambient is null || ambient == scope._ambientAtStart))
        {
            if (scope.TryAdd(work, watch))
            {
                return true;
            }
        }

        if (ambient is not null)
        {
            var deferred = new DeferredWork(services: null);
            deferred.Add(work, watch);
            deferred.Follow(ambient);
        }

        return ambient is not null;
    }

    /// <summary>Leaves work to this scope's transaction. Returns false if the scope has ended.</summary>
    internal bool TryAdd(Func<ValueTask> work, CommitWatch? watch)
    {
        lock (_gate)
        {
            _waiting?.Add(work, watch);
            return _waiting is not null;
        }
    }

    /// <summary>Ends the scope, and returns what waits for its transaction.</summary>
    internal DeferredWork Take() => End()
        ?? throw new InvalidOperationException("The scope has ended already. Call TakeWork() once, before Dispose().");

    /// <summary>Tells the watches that the scope's changes stay in the transaction around it.</summary>
    internal void NoteKept()
    {
        _isSettled = true;
        foreach (var watch in CommitWatch.Open)
        {
            watch.NoteKeptPart(_outer);
        }
    }

    private DeferredWork? End()
    {
        lock (_gate)
        {
            var work = _waiting;
            _waiting = null;
            return work;
        }
    }
}
