using Microsoft.Extensions.Logging;
using Polly;
using Polly.Retry;

namespace Interception.Resilience;

/// <summary>
/// The settings of <see cref="RetryAttribute"/> on one method, and the pipeline that is made of them.
/// </summary>
internal sealed class RetryPolicy(MarkedMethod method, int retries, TimeSpan delay, ErrorFilter errors)
{
    public static readonly TimeSpan LongestDelay = TimeSpan.FromDays(1);

    private const int MaxDelayFactor = 100;

    private volatile BuiltPipeline? _built;

    public MarkedMethod Method => method;

    public int Retries => retries;

    public ErrorFilter Errors => errors;

    /// <summary>
    /// The Polly pipeline for these settings. It is slow to build, so all objects share one for as long as they have
    /// the same clock and logging.
    /// </summary>
    public RetryPipeline PipelineFor(ResilienceServices services, IServiceProvider scope)
    {
        if (_built is { } known && known.Time == services.Time && known.Logs == services.Logs)
        {
            return known.Pipeline;
        }

        var builder = new ResiliencePipelineBuilder { Name = "Interception.Retry", TimeProvider = services.Time };
        var isComplete = TryCopyTelemetry(scope, builder);
        var hasTelemetry = builder.TelemetryListener is not null;
        var pipeline = new RetryPipeline(builder.AddRetry(Options(logsRetries: !hasTelemetry)).Build(), hasTelemetry);
        if (isComplete)
        {
            _built = new(pipeline, services.Time, services.Logs);
        }

        return pipeline;
    }

    // Polly.Extensions registers a builder that has the application's telemetry. Returns false if the scope has ended,
    // and so cannot be asked.
    private static bool TryCopyTelemetry(IServiceProvider scope, ResiliencePipelineBuilder builder)
    {
        try
        {
            var registered = scope.GetService(typeof(ResiliencePipelineBuilder)) as ResiliencePipelineBuilder;
            var listener = registered?.TelemetryListener;
            builder.TelemetryListener = listener is null ? null : new QuietTelemetry(listener);
            return true;
        }
        catch (ObjectDisposedException)
        {
            return false;
        }
    }

    private RetryStrategyOptions Options(bool logsRetries) => new()
    {
        MaxRetryAttempts = retries,
        Delay = delay,
        MaxDelay = delay * MaxDelayFactor < LongestDelay ? delay * MaxDelayFactor : LongestDelay,
        BackoffType = DelayBackoffType.Exponential,
        UseJitter = true,
        ShouldHandle = static attempt => new(RetriedCall.Of(attempt.Context).WantsRepeat),
        OnRetry = logsRetries ? LogRetry : null,
    };

    private static ValueTask LogRetry(OnRetryArguments<object> retry)
    {
        RetriedCall.Of(retry.Context).LogRetry(retry.Outcome.Exception, retry.AttemptNumber + 1, retry.RetryDelay);
        return default;
    }

    private sealed record BuiltPipeline(RetryPipeline Pipeline, TimeProvider Time, ILoggerFactory? Logs);
}

/// <summary>Polly's pipeline for one method's retries, and whether it reports to the application's telemetry.</summary>
internal sealed record RetryPipeline(ResiliencePipeline Polly, bool HasTelemetry);
