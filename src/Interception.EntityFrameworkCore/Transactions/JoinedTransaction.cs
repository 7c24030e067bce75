using System.Data;
using System.Diagnostics;

namespace Interception.EntityFrameworkCore;

/// <summary>A call's part of a transaction that another call, or the application, has begun.</summary>
[StackTraceHidden]
internal sealed class JoinedTransaction(TransactionalCall call, IsolationLevel isolation) : ICallTransaction
{
    private Savepoint? _savepoint;

    public async ValueTask BeginAsync()
    {
        call.StartAttempt();
        if (!call.Transaction.IsAtLeast(isolation))
        {
            throw new InvalidOperationException(
                $"{call} needs the isolation level {isolation}, and the transaction that it would join has {call.Transaction.Isolation}. "
                + "Set the level where that transaction begins.");
        }

        _savepoint = await Savepoint.CreateAsync(call.Context, $"interception_call_{call.Depth}", call.IsAsync).ConfigureAwait(false);
    }

    public async ValueTask CommitAsync(List<Func<ValueTask>> work, bool hasWritten)
    {
        var parent = call.Parent;
        if (parent is null && work.Count > 0)
        {
            CallersTransaction.RequireVisibleCommit(call);
        }

        if (_savepoint is not null)
        {
            await _savepoint.ReleaseAsync(call.IsAsync).ConfigureAwait(false);
            _savepoint = null;
            await ContextSaves.Of(call.Context).KeepHookSavesAsync(call.IsAsync).ConfigureAwait(false);
        }

        foreach (var item in work)
        {
            if (parent is null)
            {
                CallersTransaction.AfterCommit(call, item);
            }
            else
            {
                await call.HandOverAsync(parent, item).ConfigureAwait(false);
            }
        }
    }

    public async ValueTask RollBackAsync(Exception error)
    {
        if (await TryUndoAsync().ConfigureAwait(false))
        {
            return;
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
