using System.Collections.Immutable;
using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace Interception;

/// <summary>What <see cref="LogAttribute"/> runs.</summary>
[StackTraceHidden]
internal sealed class LogInterceptor(ILoggerFactory? factory = null) : IMethodInterceptor
{
    private ImmutableDictionary<Type, SafeLogger> _loggers = ImmutableDictionary<Type, SafeLogger>.Empty;

    public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        var marker = call.GetMarker<LogAttribute>();
        var logger = ImmutableInterlocked.GetOrAdd(ref _loggers, call.TargetType, CreateLogger, factory);
        return logger.IsEnabled(marker.Level) ? new(LogAsync(call, marker, logger).Unwrap()) : call.ProceedAsync();
    }

    private static SafeLogger CreateLogger(Type type, ILoggerFactory? factory) =>
        new(Names.Category(type), () => factory);

    private static string WordFor(CallOutcome outcome) => outcome switch
    {
        CallOutcome.Failed => "failed",
        CallOutcome.Recovered => "recovered",
        _ => "completed",
    };

    private static async Task<Task<T>> LogAsync<T>(Invocation<T> call, LogAttribute marker, ILogger logger)
    {
        var (level, type, method) = (marker.Level, Names.OfClass(call.TargetType), call.Method.Name);
        if (marker.Arguments)
        {
            var arguments = call.Arguments.Format();
            Messages.CallStartedWith(logger, level, type, method, arguments);
        }
        else
        {
            Messages.CallStarted(logger, level, type, method);
        }

        var start = Stopwatch.GetTimestamp();
        var task = call.ProceedAsync().AsTask();
        await task.Ended();
        var elapsed = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        if (task.Error() is { } error)
        {
            // The exception itself is for whoever catches it to log.
            var errorType = error.GetType().ToString();
            var outcome = error is OperationCanceledException ? "cancelled" : "failed";
            Messages.CallFailed(logger, level, type, method, outcome, elapsed, errorType);
        }
        else if (marker.Result && task.Result is not NoResult)
        {
            var (outcome, text) = (WordFor(call.OutcomeOf(task.Result)), call.FormatResult(task.Result));
            Messages.CallEndedWith(logger, level, type, method, outcome, elapsed, text);
        }
        else
        {
            var outcome = WordFor(call.OutcomeOf(task.Result));
            Messages.CallEnded(logger, level, type, method, outcome, elapsed);
        }

        return task;
    }
}
