namespace Interception;

/// <summary>
/// The time during which one call runs an object's own code. Calls on that object from inside it are self-calls.
/// </summary>
internal readonly struct SelfCallScope : IDisposable
{
    private static readonly AsyncLocal<RunningCall?> Current = new();

    private readonly RunningCall _call;
    private readonly ExecutionContext? _outside;
    private readonly ExecutionContext? _inside;

    private SelfCallScope(RunningCall call)
    {
        _outside = ExecutionContext.Capture();
        Current.Value = _call = call;
        _inside = ExecutionContext.Capture();
    }

    public static bool IsInside(Receiver receiver)
    {
        var call = Current.Value;
        while (call is not null && call.Receiver?.Target != receiver.Target)
        {
            call = call.Outer;
        }

        return call is not null;
    }

    /// <summary>Enters the object, for the calling code and for everything that it starts.</summary>
    public static SelfCallScope Enter(Receiver? receiver)
    {
        var outer = Current.Value;
        while (outer is { Receiver: null })
        {
            outer = outer.Outer;
        }

        return new(new RunningCall(receiver, outer));
    }

    /// <summary>Takes the calling code out again. What it has started stays inside until <see cref="Close"/>.</summary>
    public void Leave()
    {
        if (_outside is not null && ExecutionContext.Capture() == _inside)
        {
            ExecutionContext.Restore(_outside);
        }
        else
        {
            Current.Value = _call.Outer;
        }
    }

    /// <summary>Ends the call. Work that outlives it, such as a timer, comes from outside from now on.</summary>
    public void Close() => _call.Receiver = null;

    public void Dispose()
    {
        Close();
        Leave();
    }

    private sealed class RunningCall(Receiver? receiver, RunningCall? outer)
    {
        /// <summary>Null once the call has ended.</summary>
        public volatile Receiver? Receiver = receiver;

        public RunningCall? Outer => outer;
    }
}
