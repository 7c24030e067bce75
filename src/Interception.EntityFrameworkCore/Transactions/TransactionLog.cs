using Microsoft.Extensions.Logging;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Logs what a transactional call cannot throw. It uses standard error if there is no logger that works.
/// </summary>
internal sealed class TransactionLog(TransactionalMethod method, IServiceProvider services)
{
    private const string Category = "Interception.EntityFrameworkCore";

    private bool _hasToldOfOtherContext;

    public void OtherContextSaved(Type context)
    {
        if (!Interlocked.Exchange(ref _hasToldOfOtherContext, true))
        {
            Write(LogLevel.Warning, 310, error: null,
                $"Inside {method}, another {context.Name} than the scope's was saved. "
                + "That save is not in the transaction, and a failure does not undo it. "
                + "Use the scope's context, or if this is meant, begin a transaction on the other one.");
        }
    }

    public void WorkDropped() => Write(LogLevel.Warning, 311, error: null,
        "A transaction was disposed with no commit or rollback through EF, "
            + "so the work that [Transactional] calls had deferred until its commit is dropped.");

    public void TrackerCleared(Exception error) => Write(LogLevel.Error, 312, error,
        $"After {method} failed, the change tracker could not be put back, and was cleared. "
            + "The changes that were pending before the call are lost.");

    public void CommittedAfterError(Exception? error) => WarnOnce(313, error,
        $"{method} was committed although the method failed or did not run, "
        + "because a marker inside the transaction answered in its place or called it again. "
        + "What the failed run had changed is in the commit. "
        + "Give that marker an Order below MarkerOrder.Transactional, "
        + "or have it answer with a failure of a type that options.Results declares.");

    public void KeptEntityNotSaved(Type entity) => WarnOnce(314, error: null,
        $"{method} changed a {entity.Name} and failed, which detached that object. "
        + "The next call seems to have used the same object, and its changes to it were not saved. "
        + "Load the entity in each call, and keep it in no field or captured variable.");

    public void ChangesLeftPending(Type entity) => WarnOnce(315, error: null,
        $"Each save at the end of {method} left new changes, the last one to a {entity.Name}. "
            + "Those are not in the commit, and are still pending. "
        + "Have the [Post] hook make its change only when it is still needed, or make it in a [Pre] hook.");

    public void EndedByServer() => WarnOnce(316, error: null,
        $"MySQL ended the transaction of {method} before its commit, so the call was not all or nothing. "
        + "A statement such as TRUNCATE or CREATE TABLE commits what came before it: move it out of the method. "
        + "A deadlock rolls that back: do not catch one from SQL that bypasses EF.");

    private void WarnOnce(int id, Exception? error, string message)
    {
        if (method.IsFirstWarning(id))
        {
            Write(LogLevel.Warning, id, error, message);
        }
    }

    private void Write(LogLevel level, int id, Exception? error, string message)
    {
        var logger = SafeLogger.From(services, Category).Insisting(level);
        logger.Log(level, new EventId(id), message, error, static (text, _) => text);
    }
}
