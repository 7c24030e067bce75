using Polly.Telemetry;

namespace Interception.Resilience;

/// <summary>
/// Passes <see cref="RetryAttribute"/>'s events on to the application's telemetry. Those of a call that needs no retry
/// become debug events, so that they are still measured, and do not fill the log with two entries a call.
/// </summary>
internal sealed class QuietTelemetry(TelemetryListener listener) : TelemetryListener
{
    public override void Write<TResult, TArgs>(in TelemetryEventArguments<TResult, TArgs> args)
    {
        var isRoutine = args.Event.Severity == ResilienceEventSeverity.Information
            && args.Outcome?.Exception is null
            && RetriedCall.Of(args.Context).Attempts == 1;
        var reported = isRoutine ? new(ResilienceEventSeverity.Debug, args.Event.EventName) : args.Event;
        listener.Write<TResult, TArgs>(new(args.Source, reported, args.Context, args.Arguments, args.Outcome));
    }
}
