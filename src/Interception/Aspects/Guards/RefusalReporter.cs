using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;

namespace Interception;

/// <summary>Logs and counts a guard's refusal, and tells each <see cref="IRefusalObserver"/>.</summary>
internal static class RefusalReporter
{
    private static readonly Counter<long> Refusals = TraceInterceptor.Meter.CreateCounter<long>(
        "interception.guard.refusals", unit: "{call}", description: "Calls that a guard has refused.");

    // An observer that calls a guarded service must not be told of its own refusal, without end.
    private static readonly AsyncLocal<StrongBox<bool>?> InObserver = new();

    public static async ValueTask ReportAsync(GuardRefusedException refusal, GuardContext call)
    {
        Count(refusal, call);

        // The call may have outlived the scope of its service.
        var substitute = (call.Services as IEndingScope)?.OpenSubstitute();
        await using (substitute?.Scope)
        {
            var services = substitute?.Services ?? call.Services;

            // Outside a request the caller gets the refusal, and decides whether it is worth an entry above Debug.
            var (category, level) = HostedCall.IsInRequest
                ? ("Interception.AspNetCore", LogLevel.Information)
                : ("Interception.Guards", LogLevel.Debug);
            var logger = SafeLogger.From(services, category);
            Messages.Refused(logger, level, refusal.Message);
            if (InObserver.Value is not { Value: true })
            {
                var busy = InObserver.Value = new(true);
                await TellObserversAsync(refusal, call, services, logger).ConfigureAwait(false);
                busy.Value = false;
            }
        }
    }

    private static void Count(GuardRefusedException refusal, GuardContext call)
    {
        if (Refusals.Enabled)
        {
            // An explicit implementation's name starts with its interface's.
            Refusals.Add(
                1,
                new("code.function.name", $"{Names.Full(call.TargetType)}.{call.Method.Name.Split('.')[^1]}"),
                new("interception.guard", Names.Full(refusal.GuardType)),
                new("interception.refusal", refusal.IsUnauthenticated ? "unauthenticated" : "forbidden"));
        }
    }

    private static async ValueTask TellObserversAsync(
        GuardRefusedException refusal, GuardContext call, IServiceProvider services, SafeLogger logger)
    {
        foreach (var observer in ObserversIn(services, logger))
        {
            try
            {
                await observer.OnRefusedAsync(refusal, call).ConfigureAwait(false);
            }
            catch (Exception failure)
            {
                var name = Names.OfClass(Proxy.GetOriginalType(observer));
                Messages.ObserverFailed(logger.Insisting(LogLevel.Error), failure, name);
            }
        }
    }

    private static IEnumerable<IRefusalObserver> ObserversIn(IServiceProvider services, SafeLogger logger)
    {
        try
        {
            return services.GetService(typeof(IEnumerable<IRefusalObserver>)) as IEnumerable<IRefusalObserver> ?? [];
        }
        catch (Exception failure)
        {
            Messages.ObserverFailed(logger.Insisting(LogLevel.Error), failure, nameof(IRefusalObserver));
            return [];
        }
    }
}
