using System.Diagnostics.CodeAnalysis;

namespace Interception.Resilience;

/// <summary>
/// The cancellation token of one attempt. It is linked to another token until the attempt ends. It is never reused, so
/// the method may keep it.
/// </summary>
internal sealed class AttemptToken : IDisposable
{
    [SuppressMessage(
        "Usage",
        "CA2213",
        Justification = "It has no timer, and disposing it would break the WaitHandle of a token that was kept.")]
    private readonly CancellationTokenSource _source = new();
    private readonly CancellationTokenRegistration _link;
    private ITimer? _timer;

    public AttemptToken(CancellationToken followed) => _link = followed.UnsafeRegister(Cancel, _source);

    public CancellationToken Token => _source.Token;

    public void CancelAfter(TimeSpan limit, TimeProvider time) =>
        _timer = time.CreateTimer(Cancel, _source, limit, Timeout.InfiniteTimeSpan);

    public void Dispose()
    {
        _timer?.Dispose();
        _link.Unregister();
    }

    private static void Cancel(object? source) => ((CancellationTokenSource)source!).Cancel();
}
