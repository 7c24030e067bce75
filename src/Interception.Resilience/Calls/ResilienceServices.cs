using Microsoft.Extensions.Logging;

namespace Interception.Resilience;

/// <summary>What the markers take from the container, if it has them. It is built with the service, whose scope may end before a call.</summary>
internal sealed class ResilienceServices(TimeProvider? time = null, ILoggerFactory? logs = null)
{
    public TimeProvider Time { get; } = time ?? TimeProvider.System;

    public ILoggerFactory? Logs => logs;
}
