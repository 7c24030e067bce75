using Microsoft.Extensions.Logging;

namespace Interception.EntityFrameworkCore;

/// <summary>Tells the application where a failed save could not do what its hooks' modes ask.</summary>
internal sealed partial class SaveLog(IServiceProvider services)
{
    private const string Category = "Interception.EntityFrameworkCore";

    public SafeLogger Logger => field ??= SafeLogger.From(services, Category);

    public void NotUndone(Exception error) => UndoFailed(Logger.Insisting(LogLevel.Error), error);

    public void NotKept(string dependent) => KeptRowDropped(Logger.Insisting(LogLevel.Warning), dependent);

    [LoggerMessage(302, LogLevel.Error,
        "After a failure, what hooks did could not be taken back, so another save of this context may write it, "
            + "or write it twice. Use a new context.")]
    private static partial void UndoFailed(ILogger logger, Exception error);

    [LoggerMessage(304, LogLevel.Warning,
        "A hook with FailedSave.Keep added a row of {Entity} for a save that failed. "
        + "The row was taken back all the same, because it belongs to a row that was added by a hook of another mode. "
        + "Give both hooks the same mode.")]
    private static partial void KeptRowDropped(ILogger logger, string entity);
}
