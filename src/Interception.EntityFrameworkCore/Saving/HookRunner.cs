using System.Diagnostics;

namespace Interception.EntityFrameworkCore;

/// <summary>Calls the hooks of one save. Each tracker is resolved once, when its first hook is due.</summary>
[StackTraceHidden]
internal sealed class HookRunner(IServiceProvider services, bool isAsync, CancellationToken token)
{
    private readonly Dictionary<DiscoveredClass, object> _trackers = [];

    public NestedSave NestedSave { get; } = new();

    public SaveLog Log { get; } = new(services);

    public bool IsAsync => isAsync;

    public CancellationToken Token => token;

    public async ValueTask RunAsync(TrackerHook hook, object entity, EntityChange? change)
    {
        var call = (hook.Method, Tracker: Resolve(hook.Tracker), Values: hook.Method.Bind(entity, change, token));
        NestedSave.HookStarts(hook.Method);
        try
        {
            await Start(static call => call.Method.InvokeAsync(call.Tracker, call.Values), call).ConfigureAwait(false);
        }
        finally
        {
            NestedSave.HookEnded();
        }
    }

    /// <summary>Logs a Post hook's failure, and tells the error handlers.</summary>
    public ValueTask ReportAsync(
        TrackerHook failed, object entity, EntityEvent happened, EntityChange? change, Exception error)
    {
        var (hook, method) = (failed.Method, failed.Method.Declaration);
        var frame = new ArrayFrame { Values = hook.Bind(entity, change, token) };
        var arguments = new Arguments(method.Info.GetParameters(), frame, method.Metadata, hasVariables: false);
        var failure = new PostHookException(hook.ToString(), entity, happened, error);
        var report = new ErrorContext(failure, method.Class.Type, method.Info, arguments, method.Metadata);
        return Start(report => ErrorReporter.ReportAsync(report, services, ErrorReporter.Clock), report);
    }

    // A synchronous save blocks on each hook. That keeps it on its thread, to which an ambient transaction may be
    // bound.
    private ValueTask Start<TState>(Func<TState, ValueTask> work, TState state)
    {
        if (isAsync)
        {
            return work(state);
        }

        BlockingWait.Run(
            [StackTraceHidden] static async (job) =>
            {
                await job.work(job.state).ConfigureAwait(false);
                return default(NoResult);
            },
            (work, state));
        return default;
    }

    private object Resolve(DiscoveredClass tracker)
    {
        if (!_trackers.TryGetValue(tracker, out var instance))
        {
            _trackers[tracker] = instance = tracker.Resolve(services);
        }

        return instance;
    }
}
