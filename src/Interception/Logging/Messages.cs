using Microsoft.Extensions.Logging;

namespace Interception;

/// <summary>
/// The library's log entries. Their ids, names and fields are what dashboards and alerts are built on.
/// </summary>
/// <remarks>
/// A field is named after its parameter. The generator would keep the <c>@</c> of <c>@class</c> in the name, so that
/// parameter is written <c>Class</c>.
/// </remarks>
internal static partial class Messages
{
    [LoggerMessage(1, LogLevel.Error, "{Class}.{Method} failed")]
    public static partial void ErrorCaught(ILogger logger, Exception error, string Class, string method);

    [LoggerMessage(2, LogLevel.Error, "The error handler {Handler} failed")]
    public static partial void HandlerFailed(ILogger logger, Exception error, string handler);

    [LoggerMessage(3, LogLevel.Error, "The logger failed")]
    public static partial void LoggerFailed(ILogger logger, Exception error);

    [LoggerMessage(4, LogLevel.Error, "Work that had waited for a commit failed. The commit stands")]
    public static partial void DeferredWorkFailed(ILogger logger, Exception error);

    [LoggerMessage(
        7, LogLevel.Error, "No failed result could be made for {Class}.{Method}, so the original exception goes on")]
    public static partial void AnswerFailed(ILogger logger, Exception error, string Class, string method);

    [LoggerMessage(EventId = 10, Message = "{Class}.{Method} started")]
    public static partial void CallStarted(ILogger logger, LogLevel level, string Class, string method);

    [LoggerMessage(EventId = 11, Message = "{Class}.{Method} started with ({Arguments})")]
    public static partial void CallStartedWith(
        ILogger logger, LogLevel level, string Class, string method, string arguments);

    [LoggerMessage(EventId = 12, Message = "{Class}.{Method} {Outcome} after {ElapsedMilliseconds:0.###} ms")]
    public static partial void CallEnded(
        ILogger logger, LogLevel level, string Class, string method, string outcome, double elapsedMilliseconds);

    [LoggerMessage(
        EventId = 13, Message = "{Class}.{Method} {Outcome} after {ElapsedMilliseconds:0.###} ms with {Result}")]
    public static partial void CallEndedWith(
        ILogger logger,
        LogLevel level,
        string Class,
        string method,
        string outcome,
        double elapsedMilliseconds,
        string result);

    [LoggerMessage(
        EventId = 14, Message = "{Class}.{Method} {Outcome} after {ElapsedMilliseconds:0.###} ms with {ErrorType}")]
    public static partial void CallFailed(
        ILogger logger,
        LogLevel level,
        string Class,
        string method,
        string outcome,
        double elapsedMilliseconds,
        string errorType);

    [LoggerMessage(20, LogLevel.Warning, "{Problem}")]
    public static partial void ProblemFound(ILogger logger, InterceptionProblem problem);

    [LoggerMessage(21, LogLevel.Debug, "The interception plan:\n{Plan}")]
    public static partial void PlanMade(ILogger logger, InterceptionPlan plan);

    [LoggerMessage(EventId = 200, Message = "{Refusal}")]
    public static partial void Refused(ILogger logger, LogLevel level, string refusal);

    [LoggerMessage(201, LogLevel.Error, "The refusal observer {Observer} failed. The refusal stands")]
    public static partial void ObserverFailed(ILogger logger, Exception error, string observer);
}
