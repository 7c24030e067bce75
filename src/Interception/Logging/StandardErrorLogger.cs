using Microsoft.Extensions.Logging;

namespace Interception;

/// <summary>Writes to standard error what has no other logger to go to.</summary>
internal sealed class StandardErrorLogger(string category) : ILogger
{
    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel is >= LogLevel.Information and < LogLevel.None;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        if (IsEnabled(logLevel))
        {
            var details = exception is null ? "" : Environment.NewLine + exception;
            Console.Error.WriteLine($"{logLevel}: {category}: {formatter(state, exception)}{details}");
        }
    }
}
