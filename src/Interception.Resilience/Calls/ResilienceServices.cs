using Microsoft.Extensions.Logging;

namespace Interception.Resilience;

/// <summary>
/// The optional services that the markers take from the container. They are resolved along with the marked object,
/// because its scope may have ended by the time of a call.
/// </summary>
internal sealed class ResilienceServices(TimeProvider? time = null, ILoggerFactory? logs = null)
{
    public TimeProvider Time { get; } = time ?? TimeProvider.System;

    public ILoggerFactory? Logs => logs;
}
