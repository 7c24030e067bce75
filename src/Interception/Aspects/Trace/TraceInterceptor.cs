using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Interception;

/// <summary>
/// What <see cref="TraceAttribute"/> runs around one method. The names in here are what dashboards and alerts are built
/// on.
/// </summary>
[StackTraceHidden]
internal sealed class TraceInterceptor(string spanName, string functionName) : IMethodInterceptor
{
    private const string ErrorType = "error.type";
    private const string RecordedError = "Interception.RecordedError";

    private static readonly string? Version = typeof(TraceAttribute).Assembly.GetName().Version?.ToString(3);
    private static readonly ActivitySource Source = new(TraceAttribute.SourceName, Version);

    /// <summary>The library's one meter.</summary>
    internal static readonly Meter Meter = new(TraceAttribute.SourceName, Version);

    // OpenTelemetry's default buckets are meant for milliseconds, and would put nearly every call into the first.
    private static readonly Histogram<double> Duration = Meter.CreateHistogram(
        "interception.call.duration",
        unit: "s",
        description: "Duration of calls to traced methods.",
        advice: new InstrumentAdvice<double>
        {
            HistogramBucketBoundaries =
                [0.0001, 0.0005, 0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10],
        });

    private readonly KeyValuePair<string, object?>[] _tags = [new("code.function.name", functionName)];

    private static bool IsObserved => Source.HasListeners() || Duration.Enabled;

    public ValueTask<T> InterceptAsync<T>(Invocation<T> call) =>
        IsObserved ? new(TraceAsync(call).Unwrap()) : call.ProceedAsync();

    public T Intercept<T>(Invocation<T> call) => IsObserved ? Trace(call) : call.Proceed();

    // Each span that an exception passes through has failed, but only the innermost carries the stack trace.
    private static void AddOnce(Activity activity, Exception error)
    {
        if (activity.GetCustomProperty(RecordedError) == error)
        {
            return;
        }

        activity.AddException(error);
        for (var outer = activity.Parent; outer is not null && activity.Recorded; outer = outer.Parent)
        {
            if (outer.Source == Source)
            {
                outer.SetCustomProperty(RecordedError, error);
            }
        }
    }

    private T Trace<T>(Invocation<T> call)
    {
        using var activity = Start();
        var start = Stopwatch.GetTimestamp();
        T result;
        try
        {
            result = call.Proceed();
        }
        catch (Exception error)
        {
            RecordError(activity, start, error);
            throw;
        }

        RecordResult(activity, start, call, result);
        return result;
    }

    private async Task<Task<T>> TraceAsync<T>(Invocation<T> call)
    {
        using var activity = Start();
        var start = Stopwatch.GetTimestamp();
        var task = call.ProceedAsync().AsTask();
        await task.Ended();
        if (task.Error() is { } error)
        {
            RecordError(activity, start, error);
        }
        else
        {
            RecordResult(activity, start, call, task.Result);
        }

        return task;
    }

    private Activity? Start() => Source.StartActivity(spanName, ActivityKind.Internal, parentContext: default, _tags);

    private void RecordResult<T>(Activity? activity, long start, Invocation<T> call, T result)
    {
        switch (call.OutcomeOf(result))
        {
            case CallOutcome.Failed:
                Record(activity, start, new(ErrorType, Names.Category(result!.GetType())));
                activity?.SetStatus(ActivityStatusCode.Error);
                break;
            case CallOutcome.Recovered:
                Record(activity, start, new("interception.outcome", "recovered"));
                break;
            default:
                Duration.Record(Stopwatch.GetElapsedTime(start).TotalSeconds, _tags[0]);
                break;
        }
    }

    private void RecordError(Activity? activity, long start, Exception error)
    {
        Record(activity, start, new(ErrorType, error.GetType().ToString()));
        if (activity is { IsAllDataRequested: true })
        {
            AddOnce(activity.SetStatus(ActivityStatusCode.Error, error.Message), error);
        }
    }

    private void Record(Activity? activity, long start, KeyValuePair<string, object?> ending)
    {
        Duration.Record(Stopwatch.GetElapsedTime(start).TotalSeconds, _tags[0], ending);
        if (activity is { IsAllDataRequested: true })
        {
            activity.SetTag(ending.Key, ending.Value);
        }
    }
}
