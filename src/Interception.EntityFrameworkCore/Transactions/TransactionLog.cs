using Microsoft.Extensions.Logging;

namespace Interception.EntityFrameworkCore;

/// <summary>Tells of what a transactional call cannot throw. It uses standard error if there is no logger that works.</summary>
internal sealed class TransactionLog(IServiceProvider services)
{
    private const string Category = "Interception.EntityFrameworkCore";

    private bool _hasToldOfOtherContext;

    public void OtherContextSaved(TransactionalCall call)
    {
        if (!Interlocked.Exchange(ref _hasToldOfOtherContext, true))
        {
            Write(LogLevel.Warning, 310, error: null,
                $"Inside {call}, another {call.Context.GetType().Name} than the scope's was saved. That save is not in the transaction, and a failure does "
                + "not undo it. Use the scope's context, or if this is meant, begin a transaction on the other one.");
        }
    }

    public void WorkDropped() => Write(LogLevel.Warning, 311, error: null,
        "A transaction was disposed with no commit or rollback through EF, so the work that [Transactional] calls had deferred until its commit is dropped.");

    public void TrackerCleared(TransactionalCall call, Exception error) => Write(LogLevel.Error, 312, error,
        $"After {call} failed, the change tracker could not be put back, and was cleared. The changes that were pending before the call are lost.");

    private void Write(LogLevel level, int id, Exception? error, string message)
    {
        try
        {
            if ((services.GetService(typeof(ILoggerFactory)) as ILoggerFactory)?.CreateLogger(Category) is { } logger && logger.IsEnabled(level))
            {
                logger.Log(level, new EventId(id), message, error, static (text, _) => text);
                return;
            }
        }
        catch (Exception)
        {
            // The scope may have ended.
        }

        Console.Error.WriteLine($"{Category}[{id}]: {message} {error}");
    }
}
