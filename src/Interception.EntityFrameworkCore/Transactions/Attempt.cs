using System.Diagnostics;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// One run of a <c>[Transactional]</c> method. It is either saved whole, or leaves no trace in the database, the change
/// tracker and the deferred work.
/// </summary>
[StackTraceHidden]
internal static class Attempt
{
    public static async ValueTask<T> RunAsync<T>(
        Invocation<T> invocation, TransactionalCall call, ICallTransaction transaction)
    {
        call.Token.ThrowIfCancellationRequested();
        AttemptCheckpoint? checkpoint = null;
        await transaction.BeginAsync().ConfigureAwait(true);
        try
        {
            checkpoint = new AttemptCheckpoint(call);
            using var scope = call.Scope = CommitScope.Begin(call.Services, heedsRollbackOnly: true);
            var result = call.IsAsync ? await invocation.ProceedAsync().ConfigureAwait(false) : invocation.Proceed();
            var outcome = invocation.OutcomeOf(result);
            var suppressed = invocation.SuppressedError;
            var mayCommit = outcome != CallOutcome.Failed || (call.Method.CommitsOnFailure && suppressed is null);

            LazyResults.Refuse(result, call);
            var hasWritten = mayCommit
                && !scope.IsRollbackOnly
                && await FinalSave.RunAsync(call).ConfigureAwait(false);

            // The save's hooks may have asked for the rollback too.
            if (!mayCommit || scope.IsRollbackOnly)
            {
                scope.Dispose();
                await UndoAsync(suppressed).ConfigureAwait(false);
                return result;
            }

            checkpoint.WarnOfLostChanges();
            await transaction.CommitAsync(scope.Take(), hasWritten).ConfigureAwait(false);
            scope.NoteKept();
            if (outcome == CallOutcome.Recovered || invocation.FirstSuppressedError is not null)
            {
                call.Log.CommittedAfterError(invocation.FirstSuppressedError);
            }

            return result;
        }
        catch (Exception error)
        {
            await UndoAsync(error).ConfigureAwait(false);
            throw;
        }
        finally
        {
            checkpoint?.Dispose();
        }

        async ValueTask UndoAsync(Exception? error)
        {
            if (!call.IsAbandoned)
            {
                await transaction.RollBackAsync(error, hasSaved: checkpoint?.HasSaved ?? false).ConfigureAwait(false);
                checkpoint?.Restore();
            }
        }
    }
}
