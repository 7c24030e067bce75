using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Interception.Caching;

/// <summary>The package's log entries. It never throws: with no logger, or one that fails, an entry goes to standard error.</summary>
internal sealed partial class CacheLog(ILoggerFactory? factory)
{
    private const string Category = "Interception.Caching";

    private readonly ILogger _logger = new Forgiving(factory?.CreateLogger(Category));
    private readonly ConcurrentDictionary<(string Method, string Reason), bool> _told = [];

    /// <summary>Logs once for each method and reason.</summary>
    public void NotCached(string method, string reason, Exception? error = null)
    {
        if (_told.TryAdd((method, reason), true))
        {
            NotCached(_logger, error, method, reason);
        }
    }

    public void NotEvicted(string method, string tag, Exception error) => NotEvicted(_logger, error, method, tag);

    public void DistributedCacheFailed(Exception error) => DistributedCacheFailed(_logger, error);

    public void EvictionsOwed() => EvictionsOwed(_logger);

    [LoggerMessage(500, LogLevel.Warning, "{Method} ran without the cache, because {Reason}. This is logged once")]
    private static partial void NotCached(ILogger logger, Exception? error, string method, string reason);

    [LoggerMessage(501, LogLevel.Error, "{Method} could not evict the tag {Tag}")]
    private static partial void NotEvicted(ILogger logger, Exception error, string method, string tag);

    [LoggerMessage(502, LogLevel.Warning, "The distributed cache failed. Calls go on without it")]
    private static partial void DistributedCacheFailed(ILogger logger, Exception error);

    [LoggerMessage(503, LogLevel.Error, "Evictions have not reached the distributed cache, and will be sent again. Other nodes may serve stale entries")]
    private static partial void EvictionsOwed(ILogger logger);

    private sealed class Forgiving(ILogger? logger) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            try
            {
                if (logger is not null)
                {
                    logger.Log(logLevel, eventId, state, exception, formatter);
                    return;
                }
            }
            catch (Exception failure)
            {
                Console.Error.WriteLine($"{Category}: The logger failed. {failure}");
            }

            Console.Error.WriteLine($"{Category}: {formatter(state, exception)}. {exception}");
        }
    }
}
