namespace Interception.Resilience;

/// <summary>
/// Gives a method a token that also fires when its time is up, and turns that cancellation into a
/// <see cref="TimeoutException"/>. Under <see cref="RetryAttribute"/>, each attempt has the whole time.
/// </summary>
/// <remarks>
/// The method has to take a <see cref="CancellationToken"/>. If it ignores that, the caller waits and gets its late
/// result.
/// </remarks>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
[Configurable]
public sealed class TimeoutAttribute : MarkerAttribute
{
    /// <summary>Limits each call to <paramref name="milliseconds"/>.</summary>
    public TimeoutAttribute(int milliseconds)
    {
        Milliseconds = milliseconds;
        Order = MarkerOrder.Timeout;
    }

    /// <summary>
    /// The time that the method has. With <see cref="Timeout.Infinite"/>, a method opts out of its class's limit.
    /// </summary>
    [Configurable]
    public int Milliseconds { get; set; }

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context)
    {
        if (Milliseconds == Timeout.Infinite)
        {
            context.Skip("its limit is infinite");
            return;
        }

        if (Milliseconds <= 0)
        {
            context.Refuse($"its limit is {Milliseconds} ms", "Give it 1 ms or more.");
        }

        context.RefuseDeferredWork();
        var method = new MarkedMethod(context);
        if (method.TokenPosition is null)
        {
            context.RefuseMethod(
                "the method takes no CancellationToken, so nothing can stop it",
                "Add that parameter and pass it on");
        }

        context.Use<ResilienceServices>(services => new TimeoutInterceptor(method, Milliseconds, services.Time));
    }
}
