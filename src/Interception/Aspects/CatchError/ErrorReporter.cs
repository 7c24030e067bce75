using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;

namespace Interception;

/// <summary>
/// Logs a caught error and tells the handlers, once for each failure however many marked layers it crosses.
/// </summary>
internal static class ErrorReporter
{
    // The same exception object may be thrown again later, by a cached task for one, and that is a new failure. So a
    // layer keeps quiet only if the report was made during its own call.
    private static readonly ConditionalWeakTable<Exception, StrongBox<long>> ReportedAt = [];

    // A marked handler that fails must not be told of its own error.
    private static readonly AsyncLocal<StrongBox<bool>?> InHandler = new();

    private static long _clock;

    /// <summary>
    /// The number of reports so far. Read it before a call, and pass it to <see cref="ReportAsync"/> if the call fails.
    /// </summary>
    public static long Clock => Volatile.Read(ref _clock);

    public static async ValueTask ReportAsync(ErrorContext context, IServiceProvider services, long started)
    {
        var error = context.Exception;
        var wrapsReported = error is AggregateException { InnerExceptions: [var only] } && WasReported(only, started);
        if (wrapsReported || WasReported(error, started))
        {
            return;
        }

        if (context.Metadata.Get<CatchErrorAttribute>() is not { Rethrow: false })
        {
            NoteReported(error);
        }

        var substitute = (services as IEndingScope)?.OpenSubstitute();
        await using (substitute?.Scope)
        {
            await TellAsync(context, substitute?.Services ?? services).ConfigureAwait(false);
        }
    }

    /// <summary>Keeps the layers that the error is about to cross from reporting it again.</summary>
    public static void NoteReported(Exception error) =>
        ReportedAt.AddOrUpdate(error, new(Interlocked.Increment(ref _clock)));

    private static async ValueTask TellAsync(ErrorContext context, IServiceProvider services)
    {
        var logger = SafeLogger.From(services, Names.Category(context.TargetType)).Insisting(LogLevel.Error);
        Messages.ErrorCaught(logger, context.Exception, Names.OfClass(context.TargetType), context.Method.Name);
        if (InHandler.Value is not { Value: true })
        {
            var busy = InHandler.Value = new(true);
            await TellHandlersAsync(context, services, logger).ConfigureAwait(false);
            busy.Value = false;
        }
    }

    private static bool WasReported(Exception error, long since) =>
        ReportedAt.TryGetValue(error, out var at) && at.Value > since;

    private static async ValueTask TellHandlersAsync(ErrorContext context, IServiceProvider services, ILogger logger)
    {
        foreach (var handler in Handlers(services, logger))
        {
            try
            {
                await handler.HandleAsync(context).ConfigureAwait(false);
            }
            catch (Exception failure)
            {
                Messages.HandlerFailed(logger, failure, Names.OfClass(Proxy.GetOriginalType(handler)));
            }
        }
    }

    private static IEnumerable<IErrorHandler> Handlers(IServiceProvider services, ILogger logger)
    {
        try
        {
            return services.GetService(typeof(IEnumerable<IErrorHandler>)) as IEnumerable<IErrorHandler> ?? [];
        }
        catch (Exception failure)
        {
            Messages.HandlerFailed(logger, failure, nameof(IErrorHandler));
            return [];
        }
    }
}
