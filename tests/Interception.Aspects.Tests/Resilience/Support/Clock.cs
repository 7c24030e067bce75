using System.Threading.Channels;
using Microsoft.Extensions.Time.Testing;

namespace Interception.Aspects.Tests.Resilience;

/// <summary>A clock that stands still, and tells when someone starts a timer on it. It misses Polly's time-outs, which are set later.</summary>
public sealed class Clock : FakeTimeProvider
{
    /// <summary>A delay that is so long that its jitter never rounds it down to nothing.</summary>
    public const int Minute = 60_000;

    /// <summary>How long a test waits, in real time, before it fails instead of hanging.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly Channel<TimeSpan> _waits = Channel.CreateUnbounded<TimeSpan>();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = base.CreateTimer(callback, state, dueTime, period);
        if (dueTime > TimeSpan.Zero)
        {
            _waits.Writer.TryWrite(dueTime);
        }

        return timer;
    }

    public Task<TimeSpan> NextWaitAsync() => _waits.Reader.ReadAsync().AsTask().WaitAsync(Patience);

    /// <summary>Lets the next wait pass, and tells how long it was.</summary>
    public async Task<TimeSpan> ElapseAsync()
    {
        var wait = await NextWaitAsync();
        Advance(wait);
        return wait;
    }
}
