using System.Diagnostics;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>The save that the marker makes when the method has returned.</summary>
[StackTraceHidden]
internal static class FinalSave
{
    private const int MaxRounds = 16;

    /// <summary>
    /// Saves what the method has left pending, and then what that save's hooks leave. Returns whether it wrote
    /// anything.
    /// </summary>
    public static async ValueTask<bool> RunAsync(TransactionalCall call)
    {
        call.RequireIntact();
        call.Token.ThrowIfCancellationRequested();
        await RequireNotAbortedAsync(call).ConfigureAwait(false);
        var hasWritten = await SaveAsync(call).ConfigureAwait(false);

        HashSet<object> savedForHooks = new(ReferenceEqualityComparer.Instance);
        for (var round = 0; hasWritten && Pending(call.Context) is [_, ..] pending; round++)
        {
            // A hook that changes its entity after each update would never let this end.
            if (round == MaxRounds || pending.Exists(savedForHooks.Contains))
            {
                call.Log.ChangesLeftPending(pending[0].GetType());
                break;
            }

            savedForHooks.UnionWith(pending);
            await SaveAsync(call).ConfigureAwait(false);
        }

        return hasWritten;
    }

    /// <summary>
    /// Throws if PostgreSQL has aborted the transaction. A commit would roll it back, and return normally.
    /// </summary>
    public static async ValueTask RequireNotAbortedAsync(TransactionalCall call)
    {
        if (PostgreSqlTransaction.Of(call.Context) is { } transaction
            && await transaction.FindAbortAsync(call.IsAsync).ConfigureAwait(false) is { } refusal)
        {
            throw new InvalidOperationException(
                $"A statement failed inside {call}, and the error was caught. "
                    + "PostgreSQL then refuses the rest of the transaction, so the call is undone. "
                + "Let the error through, or move the statement to a [Transactional] method of its own and "
                + "catch the error around that.",
                refusal);
        }
    }

    private static async ValueTask<bool> SaveAsync(TransactionalCall call)
    {
        var written = call.IsAsync
            ? await call.Context.SaveChangesAsync(call.Token).ConfigureAwait(false)
            : call.Context.SaveChanges();

        // The save's hooks may have made transactional calls.
        call.RequireIntact();
        return written > 0;
    }

    private static List<object> Pending(DbContext context)
    {
        var entries = context.ChangeTracker.HasChanges() ? context.ChangeTracker.Entries() : [];
        return [.. entries.Where(entry => entry.State != EntityState.Unchanged).Select(entry => entry.Entity)];
    }
}
