using Microsoft.Extensions.Logging;

namespace Interception.EntityFrameworkCore;

/// <summary>Says where a save has had to guess what a hook means, or could not take back what it did.</summary>
internal sealed partial class RetryLog(IServiceProvider services)
{
    private const string Category = "Interception.EntityFrameworkCore";

    private SafeLogger Logger => field ??= SafeLogger.From(services, Category);

    public void PutBack(IEnumerable<HookWork> work) => Warn(work, WorkPutBack);

    public void Dropped(IEnumerable<HookWork> work) => Warn(work, WorkDropped);

    public void NotUndone(Exception error) => UndoFailed(Logger.Insisting(LogLevel.Error), error);

    [LoggerMessage(300, LogLevel.Warning,
        "{Hook} made {Work} for a save that failed, and not again for this attempt, so it was put back. "
        + "If it no longer applies, start again with a new context after a failed save.")]
    private static partial void WorkPutBack(ILogger logger, string hook, string work);

    [LoggerMessage(301, LogLevel.Warning,
        "{Hook} made {Work} for a save that failed, and not again for this attempt. It is not saved: the change that it was for is gone, "
        + "or something else has taken its place. If it is still needed, have the hook do its work at each attempt.")]
    private static partial void WorkDropped(ILogger logger, string hook, string work);

    [LoggerMessage(302, LogLevel.Error,
        "After a failure, what hooks did could not be taken back, so another save of this context may write it, or write it twice. Use a new context.")]
    private static partial void UndoFailed(ILogger logger, Exception error);

    private void Warn(IEnumerable<HookWork> work, Action<ILogger, string, string> write)
    {
        foreach (var (hook, description) in work.Select(item => (string.Join(" or ", item.Attribution.Hooks), item.Description)).Distinct())
        {
            write(Logger.Insisting(LogLevel.Warning), hook, description);
        }
    }
}
