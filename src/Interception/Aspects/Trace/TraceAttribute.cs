namespace Interception;

/// <summary>
/// Starts an <see cref="System.Diagnostics.Activity"/> for each call and records its duration in the histogram
/// <c>interception.call.duration</c>, with errors by OpenTelemetry's conventions. With no listener it only proceeds.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
[Configurable]
public sealed class TraceAttribute : MarkerAttribute
{
    /// <summary>The name of the activity source and of the meter, for <c>AddSource</c> and <c>AddMeter</c>.</summary>
    public const string SourceName = "Interception";

    /// <summary>
    /// Traces inside <see cref="CatchErrorAttribute"/>, so that an error which is caught still shows.
    /// </summary>
    public TraceAttribute() => Order = MarkerOrder.Trace;

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context)
    {
        // An explicit implementation's name starts with its interface's.
        var method = context.Method.Name.Split('.')[^1];
        context.TrackOutcome();
        var spanName = $"{Names.OfClass(context.TargetType)}.{method}";
        context.Use(new TraceInterceptor(spanName, functionName: $"{Names.Full(context.TargetType)}.{method}"));
    }
}
