using Microsoft.Extensions.Logging;

namespace Interception;

/// <summary>Logs when a call starts, how it ends and how long it took, under the real class's category.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
[Configurable]
public sealed class LogAttribute : MarkerAttribute
{
    /// <summary>Logs at <see cref="LogLevel.Information"/>, without arguments or the result.</summary>
    public LogAttribute() => Order = MarkerOrder.Log;

    /// <summary>The level of the entries.</summary>
    [Configurable]
    public LogLevel Level { get; set; } = LogLevel.Information;

    /// <summary>Whether to log the arguments, apart from <see cref="SensitiveAttribute"/> ones.</summary>
    public bool Arguments { get; set; }

    /// <summary>Whether to log the result, unless it is <see cref="SensitiveAttribute"/>.</summary>
    public bool Result { get; set; }

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context)
    {
        context.TrackOutcome();
        context.Use<LogInterceptor>();
    }
}
