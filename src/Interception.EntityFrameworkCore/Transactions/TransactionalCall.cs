using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>A running call of a marked method, and its place among those around it.</summary>
internal sealed class TransactionalCall : IDisposable
{
    // The flow knows which calls enclose this one, and the context which one is using it. They differ when calls overlap.
    private static readonly AsyncLocal<TransactionalCall?> InnermostOfFlow = new();
    private static readonly ConditionalWeakTable<DbContext, StrongBox<TransactionalCall?>> InnermostByContext = [];

    private readonly TransactionalCall? _outer = Running.FirstOrDefault();
    private readonly TransactionalCall? _outerOnContext;
    private readonly StrongBox<TransactionalCall?> _contextUser;
    private readonly string _method;
    private List<Func<ValueTask>> _handedOver = [];
    private volatile bool _hasEnded;
    private Exception? _notUndone;

    private TransactionalCall(DbContext context, string method)
    {
        (Context, _method) = (context, method);
        _outerOnContext = Running.FirstOrDefault(call => call.Context == context);
        _contextUser = InnermostByContext.GetOrCreateValue(context);
        Depth = (_outer?.Depth ?? 0) + 1;
    }

    /// <summary>The calls that the calling code is inside, innermost first.</summary>
    public static IEnumerable<TransactionalCall> Running => From(InnermostOfFlow.Value);

    public DbContext Context { get; }

    public int Depth { get; }

    public required IServiceProvider Services { get; init; }

    public required OriginalArguments Arguments { get; init; }

    public required bool IsAsync { get; init; }

    public required CancellationToken Token { get; init; }

    public TransactionLog Log => field ??= new(Services);

    /// <summary>The transaction of the current attempt.</summary>
    public ContextTransaction Transaction { get; private set; }

    /// <summary>The nearest call around this one in the same transaction, which may be on another context that shares it.</summary>
    public TransactionalCall? Parent =>
        Transaction.IsNone ? _outerOnContext : From(_outer).FirstOrDefault(call => call.Transaction.IsSharedWith(Transaction));

    // The in-memory provider's transactions do not show on the context.
    public bool HasTransactionToJoin => !ContextTransaction.Of(Context).IsNone || _outerOnContext is { Transaction.IsNone: true };

    /// <summary>Whether the call around it has ended without waiting for it, and has undone both.</summary>
    public bool IsAbandoned => _outerOnContext is { _hasEnded: true } outer && outer.Transaction == Transaction;

    /// <summary>Makes it the innermost call, for the rest of the calling async method.</summary>
    /// <exception cref="InvalidOperationException">The context is in a call that does not enclose this one.</exception>
    public static TransactionalCall Enter<T>(DbContext context, Invocation<T> invocation)
    {
        var call = new TransactionalCall(context, $"{invocation.TargetType.Name}.{invocation.Method.Name}")
        {
            Services = invocation.Services,
            Arguments = new(invocation.Method, invocation.Arguments),
            IsAsync = invocation.Shape != MethodShape.Synchronous,
            Token = invocation.CancellationToken,
        };
        if (Interlocked.CompareExchange(ref call._contextUser.Value, call, call._outerOnContext) is var user && user != call._outerOnContext)
        {
            throw new InvalidOperationException(
                $"{call} was called while {user} was running on the same {context.GetType().Name}, which has one transaction at a time. "
                + "Await each call before the next, or give each a scope of its own.");
        }

        return InnermostOfFlow.Value = call;
    }

    /// <summary>Starts an attempt in the transaction that the context has now.</summary>
    public void StartAttempt() => (Transaction, _handedOver, _notUndone) = (ContextTransaction.Of(Context), [], null);

    /// <summary>A call inside this one has failed and could not be undone alone, so this one has to fail too.</summary>
    public void Doom(Exception error) => _notUndone ??= error;

    /// <exception cref="InvalidOperationException">What the transaction holds is not the whole of this attempt and nothing else.</exception>
    public void RequireIntact()
    {
        if (_notUndone is not null)
        {
            throw new InvalidOperationException(
                $"{this} is undone, because a [Transactional] call inside it failed and there was no savepoint to go back to.", _notUndone);
        }

        if (_contextUser.Value != this)
        {
            throw new InvalidOperationException($"{this} is undone, because it returned while {_contextUser.Value} was still running. Await that call.");
        }

        if (IsAbandoned || ContextTransaction.Of(Context) != Transaction)
        {
            throw new InvalidOperationException(
                $"The transaction of {this} ended before the method did: it was committed or rolled back by hand, its connection was lost, "
                + "or its caller did not wait. What was still unsaved is not saved.");
        }
    }

    /// <summary>Ends the attempt's scope, and returns what the attempt has deferred.</summary>
    public List<Func<ValueTask>> TakeWork(CommitScope scope) => scope.TakeWork() is { } work ? [work, .. _handedOver] : _handedOver;

    /// <summary>Makes a piece of work the parent's. The innermost scope is another transaction's if a call on another context lies between.</summary>
    public ValueTask HandOverAsync(TransactionalCall parent, Func<ValueTask> work)
    {
        if (parent == _outer)
        {
            return CommitScope.AfterCommitAsync(work);
        }

        parent._handedOver.Add(work);
        return default;
    }

    public void Dispose()
    {
        _hasEnded = true;
        Interlocked.CompareExchange(ref _contextUser.Value, From(_outer).FirstOrDefault(call => call.Context == Context), this);
    }

    public override string ToString() => $"[Transactional] {_method}";

    // A task that outlives a call still has it in its flow.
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
