using System.Reflection;

namespace Interception;

/// <summary>
/// A call that a host is making for someone outside the process, as MVC calls an action. The host has run its guards
/// already, and has its own way to answer an error.
/// </summary>
internal abstract class HostedCall
{
    private static readonly AsyncLocal<HostedCall?> Current = new();

    private volatile bool _hasEnded;

    /// <summary>Whether the calling code is part of a request that a host is serving.</summary>
    public static bool IsInRequest => Current.Value is { _hasEnded: false };

    /// <summary>The host's side of <paramref name="call"/>, or null if anyone else has made it.</summary>
    public static HostedCall? Of<T>(Invocation<T> call) =>
        Current.Value is { _hasEnded: false } hosted && hosted.Is(call.TargetType, call.Method) ? hosted : null;

    /// <summary>
    /// Tells the host, if there is one, that what it answers depends on a guard, on whichever method that is.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// The host can no longer keep its answer from other callers.
    /// </exception>
    public static void BeforeGuard() => Current.Value?.KeepAnswerPrivate();

    /// <summary>Holds for the rest of the calling async method, and for what that starts.</summary>
    public void Begin() => Current.Value = this;

    /// <summary>Work that outlives the call is no longer part of it.</summary>
    public void End() => _hasEnded = true;

    /// <summary>
    /// Whether the host has asked the guard of this marker, and it has let the call of this method through.
    /// </summary>
    public abstract bool HasPassed(Attribute marker, Type targetType, MethodInfo method);

    /// <summary>Whether the error is the outside caller's fault, which the host tells them.</summary>
    public abstract bool IsCallersFault(Exception error);

    /// <summary>
    /// Says that an error is reported, and is on its way to the host only because a default would look like success.
    /// </summary>
    public abstract void Reported(Exception error);

    /// <summary>Comes from any thread, and also from work that has outlived the call.</summary>
    protected abstract void KeepAnswerPrivate();

    protected abstract bool Is(Type targetType, MethodInfo method);
}
