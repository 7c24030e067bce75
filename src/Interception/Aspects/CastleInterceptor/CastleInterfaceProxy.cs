namespace Interception;

/// <summary>
/// Tells, for one method, which calls Castle's interface proxy would not have seen, because they go straight to the
/// real object.
/// </summary>
internal sealed class CastleInterfaceProxy(ScannedMethod method)
{
    private static readonly AsyncLocal<Receiver?> Intercepting = new();

    private readonly Lazy<bool> _isCalledByOwnCode =
        new(() => new SelfCalls(method.Class.Type).CallerOf(method.Method) is not null);

    /// <summary>
    /// Whether the call comes from an interceptor, through <c>InvocationTarget</c>, or from the object itself.
    /// </summary>
    public bool WouldNotSee<T>(Invocation<T> call)
    {
        if (call.Receiver.Proxy != call.Target)
        {
            return false;
        }

        // While the object runs, a call may also come back in from another service, and that one must be checked.
        return Intercepting.Value?.Target == call.Target || (call.IsSelfCall && _isCalledByOwnCode.Value);
    }

    /// <summary>
    /// Notes that a Castle interceptor is running on the receiver, also across its awaits, until the result is
    /// disposed. Pass null while the rest of the chain runs.
    /// </summary>
    public static IDisposable InterceptorRunsOn(Receiver? receiver)
    {
        var outer = new Restorer(Intercepting.Value);
        Intercepting.Value = receiver;
        return outer;
    }

    private sealed class Restorer(Receiver? outer) : IDisposable
    {
        public void Dispose() => Intercepting.Value = outer;
    }
}
