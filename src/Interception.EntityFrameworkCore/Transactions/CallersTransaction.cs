using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Storage;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// A transaction that the application has begun itself. It holds what <c>[Transactional]</c> calls leave for its end:
/// work that waits for the commit, or the error of a call that forbids the commit.
/// </summary>
internal sealed class CallersTransaction(Guid id, TransactionLog log)
{
    private static readonly ConditionalWeakTable<DbContext, CallersTransaction> ByContext = [];

    // Nothing public tells BeginTransaction from UseTransaction. If this private field is gone, every transaction
    // counts as one that EF does not end.
    private static readonly FieldInfo? IsOwned =
        typeof(RelationalTransaction).GetField("_transactionOwned", BindingFlags.Instance | BindingFlags.NonPublic);

    private readonly Guid _id = id;
    private readonly DeferredWork _work = new(services: null);
    private Exception? _veto;
    private bool _isCommitSent;
    private bool _isInDoubt;

    /// <exception cref="InvalidOperationException">Nothing would tell of the commit.</exception>
    public static void RequireVisibleCommit(TransactionalCall call)
    {
        if (call.Transaction.Ambient is null && !IsEndedByEF(call))
        {
            throw new InvalidOperationException(
                $"{call} is undone, because it has work that waits for the commit, "
                + "and the context is not told when a transaction that it got by UseTransaction commits. "
                + "Begin the transaction with Database.BeginTransaction, a TransactionScope or [Transactional].");
        }
    }

    public static void AfterCommit(TransactionalCall call, DeferredWork work)
    {
        if (work.IsEmpty)
        {
            return;
        }

        if (call.Transaction.Ambient is { } ambient)
        {
            work.Follow(ambient);
        }
        else if (IsEndedByEF(call))
        {
            Of(call)._work.Add(work);
        }
    }

    /// <summary>Keeps the transaction from committing the part of a call that has failed. It never throws.</summary>
    public static void Doom(TransactionalCall call, Exception error)
    {
        try
        {
            if (IsEndedByEF(call))
            {
                Of(call)._veto ??= error;
                return;
            }

            call.Transaction.Ambient?.Rollback(error);
            call.Transaction.Underlying?.Rollback();
        }
        catch (Exception)
        {
            // The transaction has ended already.
        }
    }

    public static void OnEvent(DbContext context, TransactionEventData data)
    {
        if (!ByContext.TryGetValue(context, out var transaction) || transaction._id != data.TransactionId)
        {
            return;
        }

        if (data.EventId == RelationalEventId.TransactionCommitting)
        {
            transaction.Committing(context);
        }
        else if (data is TransactionErrorEventData { Exception: var error })
        {
            transaction._isInDoubt |= transaction._isCommitSent && !DatabaseErrors.IsRefusalToCommit(error, context);
            transaction._isCommitSent = false;
        }
        else
        {
            ByContext.Remove(context);
            transaction.Ended(context, data);
        }
    }

    private static bool IsEndedByEF(TransactionalCall call) =>
        call.Transaction.Explicit is RelationalTransaction transaction
        && IsOwned?.GetValue(transaction) is true
        && ContextEvents.Watch(call.Context);

    private static CallersTransaction Of(TransactionalCall call)
    {
        var id = call.Transaction.Explicit!.TransactionId;
        if (!ByContext.TryGetValue(call.Context, out var transaction) || transaction._id != id)
        {
            ByContext.AddOrUpdate(call.Context, transaction = new(id, call.Log));
        }

        return transaction;
    }

    private void Committing(DbContext context)
    {
        if (_veto is not null)
        {
            throw new InvalidOperationException(
                "The transaction cannot commit, because a [Transactional] call in it failed "
                + "and there was no savepoint to go back to. Roll it back.",
                _veto);
        }

        var abortCheck = PostgreSqlTransaction.Of(context)?.FindAbortAsync(isAsync: false).AsTask();
        if (abortCheck?.GetAwaiter().GetResult() is { } refusal)
        {
            throw new InvalidOperationException(
                "The transaction cannot commit, because a statement in it failed and PostgreSQL has aborted it. "
                + "Roll it back.",
                refusal);
        }

        _isCommitSent = true;
    }

    private void Ended(DbContext context, TransactionEventData data)
    {
        if (data.EventId == RelationalEventId.TransactionCommitted)
        {
            // EF lets go of the transaction only after this event, and the work may use the context.
            context.Database.UseTransaction(null);
            _work.RunAndWait(isInDoubt: false);
        }
        else if (_isInDoubt)
        {
            _work.RunAndWait(isInDoubt: true);
        }
        else if (data.EventId == RelationalEventId.TransactionDisposed && _work.HasItems)
        {
            log.WorkDropped();
        }
    }
}
