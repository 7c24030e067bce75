using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;

namespace Interception.Caching;

/// <summary>
/// The package's log entries. It never throws: with no logger, or one that fails, an entry goes to standard error.
/// </summary>
internal sealed partial class CacheLog(ILoggerFactory? factory)
{
    private const string Category = "Interception.Caching";

    private readonly ILogger _logger = new NeverThrowingLogger(factory?.CreateLogger(Category));
    private readonly ConcurrentDictionary<(string Kind, string Method, string Detail), bool> _logged = [];

    /// <summary>
    /// Whether <see cref="EvictionsStayOnNode(string)"/> has been logged. Callers then skip the read that detects it.
    /// </summary>
    public bool HasLoggedHiddenLevel { get; private set; }

    /// <summary>Logs once for each method and reason.</summary>
    public void NotCached(string method, string reason, Exception? error = null)
    {
        if (IsFirstTime(method, reason))
        {
            NotCached(_logger, error, method, reason);
        }
    }

    /// <summary>Logs once for each method and guard.</summary>
    public void DependsOnGuard(string method, string skipped, string fix, string guard)
    {
        if (IsFirstTime(method, guard))
        {
            DependsOnGuard(_logger, method, skipped, fix, guard);
        }
    }

    /// <summary>Logs once for each outer method and tag.</summary>
    public void LacksInnerTag(string method, string inner, string tag)
    {
        if (IsFirstTime(method, tag))
        {
            LacksInnerTag(_logger, method, inner, tag);
        }
    }

    public void EvictedWildcard()
    {
        if (IsFirstTime())
        {
            EvictedWildcard(_logger);
        }
    }

    public void EvictionsStayOnNode(string method)
    {
        HasLoggedHiddenLevel = true;
        if (IsFirstTime())
        {
            EvictionsStayOnNode(_logger, method);
        }
    }

    public void HitInOtherCulture(string method, string filled, string hit) =>
        HitInOtherCulture(_logger, method, filled, hit);

    public void NotEvicted(string method, string tag, Exception error) => NotEvicted(_logger, error, method, tag);

    public void DistributedCacheFailed(Exception error) => DistributedCacheFailed(_logger, error);

    public void EvictionsOwed() => EvictionsOwed(_logger);

    [LoggerMessage(500, LogLevel.Warning, "{Method} ran without the cache, because {Reason}. This is logged once")]
    private static partial void NotCached(ILogger logger, Exception? error, string method, string reason);

    [LoggerMessage(501, LogLevel.Error, "{Method} could not evict the tag {Tag}")]
    private static partial void NotEvicted(ILogger logger, Exception error, string method, string tag);

    [LoggerMessage(502, LogLevel.Warning, "The distributed cache failed. Calls go on without it")]
    private static partial void DistributedCacheFailed(ILogger logger, Exception error);

    [LoggerMessage(
        503,
        LogLevel.Error,
        "Evictions have not reached the distributed cache, and will be sent again. "
            + "Other nodes may serve stale entries")]
    private static partial void EvictionsOwed(ILogger logger);

    [LoggerMessage(504, LogLevel.Warning, "{Method} ran without the cache, because a hit would skip {Skipped}. {Fix}. "
        + "Or, if all callers with the same key may have the same answer, "
        + "set SkipInnerGuards = [typeof({Guard})] on its [Cache]. This is logged once")]
    private static partial void DependsOnGuard(ILogger logger, string method, string skipped, string fix, string guard);

    [LoggerMessage(505, LogLevel.Warning, "{Method} is cached and calls {Inner}, but lacks its tag {Tag}, "
        + "so evicting that leaves the outer entry stale. "
        + "Add the tag to its [Cache], or set IgnoreInnerTags = true there. This is logged once")]
    private static partial void LacksInnerTag(ILogger logger, string method, string inner, string tag);

    [LoggerMessage(506, LogLevel.Warning, "{Method} gave an entry that was filled in the culture {Filled} "
        + "to a caller in {Hit}. Set VaryByCulture = true on its [Cache], "
        + "or VaryByCulture = false if the result does not depend on the culture. This is logged once")]
    private static partial void HitInOtherCulture(ILogger logger, string method, string filled, string hit);

    [LoggerMessage(507, LogLevel.Warning, "ICacheEvictor was given a tag that ends in *, which is no wildcard. "
        + TagChecks.WildcardFix + " This is logged once")]
    private static partial void EvictedWildcard(ILogger logger);

    [LoggerMessage(508, LogLevel.Warning, "Evictions do not reach other nodes, so {Method} may be stale there: "
        + "the HybridCache has a distributed level that the container does not show. "
        + "Register it as the IDistributedCache too, as with AddStackExchangeRedisCache. This is logged once")]
    private static partial void EvictionsStayOnNode(ILogger logger, string method);

    private bool IsFirstTime(string method = "", string detail = "", [CallerMemberName] string kind = "") =>
        _logged.TryAdd((kind, method, detail), true);

    private sealed class NeverThrowingLogger(ILogger? logger) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter)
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
