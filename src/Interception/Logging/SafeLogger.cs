using Microsoft.Extensions.Logging;

namespace Interception;

/// <summary>
/// A logger that never throws. If there is no real one, or it fails, the entry goes to standard error.
/// </summary>
/// <remarks>
/// This is the one way to get a logger in the core and in the packages that see its internals.
/// </remarks>
internal sealed class SafeLogger : ILogger
{
    private readonly StandardErrorLogger _fallback;
    private readonly ILogger _logger;

    public SafeLogger(string category, Func<ILoggerFactory?> factory)
    {
        _logger = _fallback = new StandardErrorLogger(category);
        try
        {
            _logger = factory()?.CreateLogger(category) ?? _fallback;
        }
        catch (Exception failure)
        {
            Messages.LoggerFailed(_fallback, failure);
        }
    }

    public static SafeLogger From(IServiceProvider services, string category) =>
        new(category, () => services.GetService(typeof(ILoggerFactory)) as ILoggerFactory);

    /// <summary>
    /// The logger for an entry that must not be lost: this one if it takes the level, and otherwise standard error.
    /// </summary>
    public ILogger Insisting(LogLevel level) => IsEnabled(level) ? this : _fallback;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => _logger.BeginScope(state);

    public bool IsEnabled(LogLevel logLevel)
    {
        try
        {
            return _logger.IsEnabled(logLevel);
        }
        catch (Exception)
        {
            return true;
        }
    }

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        try
        {
            _logger.Log(logLevel, eventId, state, exception, formatter);
        }
        catch (Exception failure) when (_logger != _fallback)
        {
            _fallback.Log(logLevel, eventId, state, exception, formatter);
            Messages.LoggerFailed(_fallback, failure);
        }
    }
}
