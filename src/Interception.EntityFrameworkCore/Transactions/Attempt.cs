using System.Diagnostics;

namespace Interception.EntityFrameworkCore;

/// <summary>One run of the method, which is either saved whole or leaves no trace in the database, the change tracker and the deferred work.</summary>
[StackTraceHidden]
internal static class Attempt
{
    public static async ValueTask<T> RunAsync<T>(Invocation<T> invocation, TransactionalCall call, ICallTransaction transaction)
    {
        call.Token.ThrowIfCancellationRequested();
        TrackerCheckpoint? checkpoint = null;
        await transaction.BeginAsync().ConfigureAwait(true);
        try
        {
            checkpoint = new TrackerCheckpoint(call.Context, call.Arguments.Values);
            using var scope = CommitScope.Begin(call.Services);
            var result = call.IsAsync ? await invocation.ProceedAsync().ConfigureAwait(false) : invocation.Proceed();
            LazyResults.Refuse(result, call);

            var written = await SaveAsync(call).ConfigureAwait(false);
            await transaction.CommitAsync(call.TakeWork(scope), hasWritten: written > 0).ConfigureAwait(false);
            return result;
        }
        catch (Exception error) when (!call.IsAbandoned)
        {
            await transaction.RollBackAsync(error).ConfigureAwait(false);
            Restore(checkpoint, call);
            throw;
        }
        finally
        {
            checkpoint?.Dispose();
        }
    }

    /// <summary>Throws if PostgreSQL has aborted the transaction. A commit would roll it back, and return normally.</summary>
    public static async ValueTask RequireNotAbortedAsync(TransactionalCall call)
    {
        if (PostgreSqlTransaction.Of(call.Context) is { } transaction && await transaction.FindAbortAsync(call.IsAsync).ConfigureAwait(false) is { } refusal)
        {
            throw new InvalidOperationException(
                $"A statement failed inside {call}, and the error was caught. PostgreSQL then refuses the rest of the transaction, so the call is undone. "
                + "Let the error through, or move the statement to a [Transactional] method of its own and catch the error around that.",
                refusal);
        }
    }

    private static async ValueTask<int> SaveAsync(TransactionalCall call)
    {
        call.RequireIntact();
        call.Token.ThrowIfCancellationRequested();
        await RequireNotAbortedAsync(call).ConfigureAwait(false);
        var written = call.IsAsync ? await call.Context.SaveChangesAsync(call.Token).ConfigureAwait(false) : call.Context.SaveChanges();

        // The save's hooks may have made transactional calls.
        call.RequireIntact();
        return written;
    }

    private static void Restore(TrackerCheckpoint? checkpoint, TransactionalCall call)
    {
        try
        {
            checkpoint?.Restore();
        }
        catch (ObjectDisposedException)
        {
            // A disposed context saves nothing.
        }
        catch (Exception error)
        {
            call.Log.TrackerCleared(call, error);
        }
    }
}
