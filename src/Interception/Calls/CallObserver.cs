namespace Interception;

/// <summary>
/// Lets a marker hear what happens in the calls that its method makes, at any depth, as a cache has to before it keeps
/// the answer. The library reports a <see cref="GuardAsked"/> for each guard. Markers may report objects of their own.
/// </summary>
public sealed class CallObserver : IDisposable
{
    private static readonly AsyncLocal<CallObserver?> Innermost = new();

    private readonly CallObserver? _outer = Open;
    private volatile Action<object>? _onReport;

    private CallObserver(Action<object> onReport) => _onReport = onReport;

    /// <summary>
    /// Whether any observer would hear a report from the calling code. Test it before making an object to report.
    /// </summary>
    public static bool IsActive => Open is not null;

    // A task that outlives an observer still has it in its context.
    private static CallObserver? Open
    {
        get
        {
            var observer = Innermost.Value;
            while (observer is { _onReport: null })
            {
                observer = observer._outer;
            }

            return observer;
        }
    }

    /// <summary>
    /// Observes the rest of the calling async method, and what that calls or starts, until the observer is disposed.
    /// </summary>
    /// <param name="onReport">
    /// Runs on the thread of each report, so on several at once. What it throws reaches the code that reports.
    /// </param>
    public static CallObserver Begin(Action<object> onReport)
    {
        ArgumentNullException.ThrowIfNull(onReport);
        return Innermost.Value = new(onReport);
    }

    /// <summary>Gives <paramref name="report"/> to every observer around the calling code, innermost first.</summary>
    public static void Report(object report)
    {
        ArgumentNullException.ThrowIfNull(report);
        for (var observer = Innermost.Value; observer is not null; observer = observer._outer)
        {
            observer._onReport?.Invoke(report);
        }
    }

    /// <summary>Stops observing. The observers around this one go on.</summary>
    public void Dispose() => _onReport = null;
}
