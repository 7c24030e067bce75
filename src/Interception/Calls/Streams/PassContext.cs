namespace Interception;

/// <summary>
/// The context in which a pass is read, when the interceptors have changed <see cref="AsyncLocal{T}"/> values. Those
/// stay the stream's own. All others cross between the caller and the stream at each item, as they would without a
/// proxy.
/// </summary>
/// <param name="caller">The caller's context when the chain started. Null if it does not flow.</param>
/// <param name="inside">The context in which the chain reached the method.</param>
internal sealed class PassContext(ExecutionContext? caller, ExecutionContext inside)
{
    private readonly ContextChange _byInterceptors = new(caller ?? inside, inside);
    private ExecutionContext? _caller = caller;
    private ExecutionContext _inside = inside;

    private List<object> OwnLocals =>
        field ??= [.. _byInterceptors.Differences().Select(difference => difference.Local)];

    public void Enter()
    {
        var now = ExecutionContext.Capture();
        _inside = Switch(to: _inside, _caller, now);
        _caller = now ?? _caller;
    }

    /// <summary>
    /// For a synchronous reader whose context flows. An async method puts its caller's back by itself.
    /// </summary>
    public void Leave()
    {
        var now = ExecutionContext.Capture();
        _caller = Switch(to: _caller!, _inside, now);
        _inside = now ?? _inside;
    }

    // Brings along what the side that is left has changed since it was entered.
    private ExecutionContext Switch(ExecutionContext to, ExecutionContext? before, ExecutionContext? after)
    {
        ExecutionContext.Restore(to);
        if (before == after || before is null || after is null)
        {
            return to;
        }

        new ContextChange(before, after).Apply(except: OwnLocals);
        return ExecutionContext.Capture()!;
    }
}
