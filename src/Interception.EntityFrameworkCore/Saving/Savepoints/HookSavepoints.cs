using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Keeps a Post hook's failed SQL from aborting the caller's PostgreSQL transaction. The server is asked after every
/// hook, because a hook may swallow its error, or use the connection without EF.
/// </summary>
internal sealed class HookSavepoints(PostgreSqlTransaction transaction, bool areEnabled, int depth, bool isAsync)
{
    // A hook's saves each add a savepoint to fall back to. Releasing the enclosing one releases them all.
    private readonly string _enclosing = $"interception_hook_{depth}";
    private readonly string _fallback = $"interception_fallback_{depth}";

    private string Create => $"SAVEPOINT {_enclosing}; SAVEPOINT {_fallback}";

    /// <summary>
    /// Returns null unless the context is in a PostgreSQL transaction. Elsewhere a failed statement does not abort the
    /// transaction.
    /// </summary>
    public static HookSavepoints? Of(DbContext context, int depth, bool isAsync) =>
        PostgreSqlTransaction.Of(context) is { } transaction
            ? new(transaction, context.Database.AutoSavepointsEnabled, depth, isAsync)
            : null;

    public ValueTask BeginAsync() => areEnabled ? transaction.ExecuteAsync(Create, isAsync) : default;

    /// <summary>
    /// Keeps a save that the running hook has made, whatever fails later. The context believes that its rows are there.
    /// </summary>
    public ValueTask KeepSaveAsync(bool isAsyncSave) =>
        areEnabled ? transaction.ExecuteAsync($"SAVEPOINT {_fallback}", isAsyncSave) : default;

    /// <summary>Keeps what a hook wrote. If its SQL has failed, undoes that and returns the error to report.</summary>
    public async ValueTask<Exception?> HookEndedAsync()
    {
        var renew = $"RELEASE SAVEPOINT {_enclosing}; {Create}";
        if (!areEnabled || await transaction.TryExecuteAsync(renew, isAsync).ConfigureAwait(false) is not { } refusal)
        {
            return null;
        }

        await transaction.ExecuteAsync($"ROLLBACK TO SAVEPOINT {_fallback}", isAsync).ConfigureAwait(false);
        return new InvalidOperationException(
            "A statement of the hook failed, and the hook caught the error. "
            + "PostgreSQL then refuses the rest of the transaction, "
            + "so what the hook had written since its last save was undone.",
            refusal);
    }

    /// <exception cref="InvalidOperationException">The transaction is aborted, so the save is lost.</exception>
    public async ValueTask EndAsync()
    {
        var statement = areEnabled ? $"RELEASE SAVEPOINT {_enclosing}" : "SELECT 1";
        if (await transaction.TryExecuteAsync(statement, isAsync).ConfigureAwait(false) is { } refusal)
        {
            throw new InvalidOperationException(
                "A statement of a [Post] hook failed, and PostgreSQL has aborted the transaction: "
                    + "a commit would save nothing. "
                + "Roll it back. With Database.AutoSavepointsEnabled, only the hook is undone.",
                refusal);
        }
    }
}
