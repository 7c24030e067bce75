using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>A running call of a marked method, and its place among those around it.</summary>
internal sealed class TransactionalCall : IDisposable
{
    // The innermost call is kept twice: for the async flow, which shows the calls that enclose this one, and for each
    // context, which shows the call that is using it. The two differ when calls overlap.
    private static readonly AsyncLocal<TransactionalCall?> InnermostOfFlow = new();
    private static readonly ConditionalWeakTable<DbContext, StrongBox<TransactionalCall?>> InnermostByContext = [];

    private readonly TransactionalCall? _outer = Running.FirstOrDefault();
    private readonly TransactionalCall? _outerOnContext;
    private readonly StrongBox<TransactionalCall?> _contextUser;
    private volatile bool _hasEnded;
    private Exception? _notUndone;

    private TransactionalCall(DbContext context, TransactionalMethod method)
    {
        (Context, Method) = (context, method);
        _outerOnContext = Running.FirstOrDefault(call => call.Context == context);
        _contextUser = InnermostByContext.GetOrCreateValue(context);
        Depth = (_outer?.Depth ?? 0) + 1;
    }

    /// <summary>The calls that the calling code is inside, innermost first.</summary>
    public static IEnumerable<TransactionalCall> Running => From(InnermostOfFlow.Value);

    public DbContext Context { get; }

    public TransactionalMethod Method { get; }

    public int Depth { get; }

    public required IServiceProvider Services { get; init; }

    public required OriginalArguments Arguments { get; init; }

    public required bool IsAsync { get; init; }

    public required CancellationToken Token { get; init; }

    public TransactionLog Log => field ??= new(Method, Services);

    /// <summary>The transaction of the current attempt.</summary>
    public ContextTransaction Transaction { get; private set; }

    /// <summary>The scope of the current attempt, once the method has started.</summary>
    public CommitScope? Scope { get; set; }

    /// <summary>
    /// The error on which the database has ended the transaction of the current attempt, if it is known to have.
    /// </summary>
    public Exception? EndedBy { get; private set; }

    /// <summary>
    /// Whether the connection of the current attempt's transaction is gone, and EF has not yet opened another.
    /// </summary>
    public bool HasLostConnection => Transaction.HasLostConnection(Context);

    /// <summary>
    /// The nearest call around this one in the same transaction, which may be on another context that shares it.
    /// </summary>
    public TransactionalCall? Parent => Transaction.IsNone
        ? _outerOnContext
        : From(_outer).FirstOrDefault(call => call.Transaction.IsSharedWith(Transaction));

    // The in-memory provider's transactions do not show on the context.
    public bool HasTransactionToJoin =>
        !ContextTransaction.Of(Context).IsNone || _outerOnContext is { Transaction.IsNone: true };

    /// <summary>Whether the call around it has ended without waiting for it, and has undone both.</summary>
    public bool IsAbandoned => _outerOnContext is { _hasEnded: true } outer && outer.Transaction == Transaction;

    /// <summary>Creates a call and makes it the innermost one, for the rest of the calling async method.</summary>
    /// <exception cref="InvalidOperationException">The context is in a call that does not enclose this one.</exception>
    public static TransactionalCall Enter<T>(DbContext context, TransactionalMethod method, Invocation<T> invocation)
    {
        var call = new TransactionalCall(context, method)
        {
            Services = invocation.Services,
            Arguments = new(invocation.Method, invocation.Arguments),
            IsAsync = invocation.Shape != MethodShape.Synchronous,
            Token = invocation.CancellationToken,
        };
        call._outerOnContext?.RequireTransaction();
        var user = Interlocked.CompareExchange(ref call._contextUser.Value, call, call._outerOnContext);
        if (user != call._outerOnContext)
        {
            throw new InvalidOperationException(
                $"{call} was called while {user} was running on the same {context.GetType().Name}, "
                    + "which has one transaction at a time. "
                + "Await each call before the next, or give each a scope of its own.");
        }

        return InnermostOfFlow.Value = call;
    }

    /// <summary>Starts an attempt in the transaction that the context has now.</summary>
    public void StartAttempt() => (Transaction, EndedBy, _notUndone) = (ContextTransaction.Of(Context), null, null);

    /// <summary>
    /// Notes that a call inside this one has failed and could not be undone alone, so that this one fails too.
    /// </summary>
    public void Doom(Exception error) => _notUndone ??= error;

    /// <summary>Notes that the database has ended the transaction, for this call and for those around it.</summary>
    public void NoteEnded(Exception error)
    {
        EndedBy ??= error;
        Parent?.NoteEnded(error);
    }

    /// <exception cref="InvalidOperationException">
    /// The database has ended the transaction, and would commit each further statement by itself.
    /// </exception>
    public void RequireTransaction()
    {
        if (EndedBy is not null || HasLostConnection)
        {
            throw new InvalidOperationException(
                $"The transaction of {this} ended before the method did: "
                + "the database rolled it back on a deadlock or a lost connection, and the error was caught. "
                + "The call cannot go on. Let such an error through, and repeat the outermost call.",
                EndedBy);
        }
    }

    /// <exception cref="InvalidOperationException">
    /// The transaction has lost a part of this attempt, or holds a part of another call that failed or is still
    /// running.
    /// </exception>
    public void RequireIntact()
    {
        RequireTransaction();
        if (_notUndone is not null)
        {
            throw new InvalidOperationException(
                Transaction.IsNone
                    ? $"{this} has failed, because a [Transactional] call inside it saved and then failed, "
                        + $"and the provider {Context.Database.ProviderName} cannot take a save back. "
                        + "Test this on SQLite, or on the real database."
                    : $"{this} is undone, because a [Transactional] call inside it failed "
                        + "and there was no savepoint to go back to.",
                _notUndone);
        }

        if (_contextUser.Value != this)
        {
            throw new InvalidOperationException(
                $"{this} is undone, because it returned while {_contextUser.Value} was still running. "
                    + "Await that call.");
        }

        if (IsAbandoned || ContextTransaction.Of(Context) != Transaction)
        {
            throw new InvalidOperationException(
                $"The transaction of {this} ended before the method did: it was committed or rolled back by hand, "
                + "or its caller did not wait. What was still unsaved is not saved.");
        }
    }

    /// <summary>
    /// Gives the deferred work to the parent call. If a call on another context lies between the two, the innermost
    /// <see cref="CommitScope"/> is that call's, so the parent's is addressed directly.
    /// </summary>
    public void HandOver(TransactionalCall parent, DeferredWork work)
    {
        if (!work.IsEmpty)
        {
            _ = parent == _outer
                ? CommitScope.TryDefer(work.CommittedAsync, watch: null)
                : parent.Scope?.TryAdd(work.CommittedAsync, watch: null);
        }
    }

    public void Dispose()
    {
        _hasEnded = true;
        var nextUser = From(_outer).FirstOrDefault(call => call.Context == Context);
        Interlocked.CompareExchange(ref _contextUser.Value, nextUser, this);
    }

    public override string ToString() => Method.ToString();

    // Calls that have ended are skipped: a task that outlives a call still has it in its async flow.
    private static IEnumerable<TransactionalCall> From(TransactionalCall? innermost)
    {
        for (var call = innermost; call is not null; call = call._outer)
        {
            if (!call._hasEnded)
            {
                yield return call;
            }
        }
    }
}
