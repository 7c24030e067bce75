using System.Data;
using System.Diagnostics;

namespace Interception.EntityFrameworkCore;

/// <summary>A call's part of a transaction that another call, or the application, has begun.</summary>
[StackTraceHidden]
internal sealed class JoinedTransaction(TransactionalCall call) : ICallTransaction
{
    private Savepoint? _savepoint;

    public async ValueTask BeginAsync()
    {
        call.StartAttempt();
        await RequireIsolationAsync(call.Method.Isolation).ConfigureAwait(false);
        var name = $"interception_call_{call.Depth}";
        _savepoint = await Savepoint.CreateAsync(call.Context, name, call.IsAsync).ConfigureAwait(false);
    }

    public async ValueTask CommitAsync(DeferredWork work, bool hasWritten)
    {
        var parent = call.Parent;
        if (parent is null && work.HasItems)
        {
            CallersTransaction.RequireVisibleCommit(call);
        }

        if (_savepoint is not null)
        {
            await _savepoint.ReleaseAsync(call.IsAsync).ConfigureAwait(false);
            _savepoint = null;
            await ContextSaves.Of(call.Context).KeepHookSavesAsync(call.IsAsync).ConfigureAwait(false);
        }

        if (parent is null)
        {
            CallersTransaction.AfterCommit(call, work);
        }
        else
        {
            call.HandOver(parent, work);
        }
    }

    public async ValueTask RollBackAsync(Exception? error, bool hasSaved)
    {
        // The in-memory provider has no transaction and no SQL, so only a save leaves anything to undo.
        if (call.Transaction.IsNone ? !hasSaved : await TryUndoAsync().ConfigureAwait(false))
        {
            return;
        }

        error ??= new InvalidOperationException($"{call} returned a failure, or asked for a rollback.");
        if (_savepoint is not null)
        {
            call.NoteEnded(error);
        }

        if (call.Parent is { } parent)
        {
            parent.Doom(error);
        }
        else
        {
            CallersTransaction.Doom(call, error);
        }
    }

    // Above ReadCommitted the levels are not ordered: Snapshot and RepeatableRead each allow something that the other
    // prevents.
    private static bool Satisfies(IsolationLevel level, IsolationLevel wanted) =>
        level is IsolationLevel.Serializable or IsolationLevel.Unspecified
        || (wanted <= IsolationLevel.ReadCommitted ? level >= wanted : level == wanted);

    private async ValueTask RequireIsolationAsync(IsolationLevel wanted)
    {
        if (wanted == IsolationLevel.Unspecified)
        {
            return;
        }

        var level = call.Transaction.Isolation;
        if (level == IsolationLevel.Unspecified && MySqlSession.Of(call) is { } session)
        {
            level = await session.ReadIsolationAsync().ConfigureAwait(false);
        }

        if (!Satisfies(level, wanted))
        {
            throw new InvalidOperationException(
                $"{call} needs the isolation level {wanted}, and the transaction that it would join has {level}. "
                + "Set the level where that transaction begins.");
        }
    }

    private async ValueTask<bool> TryUndoAsync()
    {
        try
        {
            if (_savepoint is null || ContextTransaction.Of(call.Context) != call.Transaction)
            {
                return false;
            }

            await _savepoint.RollBackAsync(call.IsAsync).ConfigureAwait(false);
            await _savepoint.ReleaseAsync(call.IsAsync).ConfigureAwait(false);
            return true;
        }
        catch (Exception)
        {
            // The database has ended the whole transaction, or the connection is lost.
            return false;
        }
    }
}
