using Microsoft.Extensions.Logging;

namespace Interception.Resilience;

/// <summary>
/// The package's log entries. Their ids, names and fields are what dashboards and alerts are built on.
/// </summary>
internal static partial class ResilienceLog
{
    /// <summary>
    /// Writes an entry if the application has logging. A logger that fails does not change how the call ends.
    /// </summary>
    public static void Write(ILoggerFactory? logs, Action<ILogger> entry)
    {
        try
        {
            if (logs is not null)
            {
                entry(logs.CreateLogger("Interception.Resilience"));
            }
        }
        catch (Exception)
        {
            // There is nowhere left to report it.
        }
    }

    [LoggerMessage(
        600, LogLevel.Warning, "{Method} failed. Retry {Retry} of {Retries} follows in {DelayMilliseconds:0} ms")]
    public static partial void Retrying(
        ILogger logger, Exception? error, string method, int retry, int retries, double delayMilliseconds);

    [LoggerMessage(
        601,
        LogLevel.Warning,
        "{Method} is not retried: a database error may have spoilt its caller's transaction. Put [Retry] outside that")]
    public static partial void LeftToTransaction(ILogger logger, Exception error, string method);

    [LoggerMessage(
        602,
        LogLevel.Warning,
        "{Method} takes no CancellationToken, so the time-out or hedging of the pipeline '{Pipeline}' cannot stop it")]
    public static partial void CannotBeStopped(ILogger logger, string method, string pipeline);

    [LoggerMessage(603, LogLevel.Warning, "{Method} runs without the pipeline '{Pipeline}', which is not registered")]
    public static partial void PipelineMissing(ILogger logger, string method, string pipeline);

    [LoggerMessage(604, LogLevel.Warning, "{Method} is not retried: a commit got no answer, so its work may be done. "
        + "If it is safe to do twice, list TransactionInDoubtException in On")]
    public static partial void InDoubt(ILogger logger, Exception? error, string method);

    [LoggerMessage(605, LogLevel.Warning, "{Method} cannot rewind its stream '{Parameter}', "
        + "so a repeat misses what an earlier attempt has read. "
        + "Pass a stream that can seek, such as a MemoryStream, and leave it open. Or have each attempt open its own")]
    public static partial void CannotRewind(ILogger logger, string method, string parameter);

    [LoggerMessage(606, LogLevel.Warning, "{Method} is repeated after SaveChanges failed with {ErrorType}, "
        + "and needs [Transactional]. "
        + "Without it, a context that outlives the attempt keeps what was added, and saves it twice")]
    public static partial void NeedsTransaction(ILogger logger, string method, string errorType);
}
