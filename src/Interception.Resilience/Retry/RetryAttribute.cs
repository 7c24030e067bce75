namespace Interception.Resilience;

/// <summary>
/// Calls a method again when it fails, with the original arguments, after waits that grow and are spread at random. It stops at
/// the caller's cancellation, and never repeats a guard's refusal, a rejected argument or an open circuit breaker.
/// </summary>
/// <remarks>On a class, attempts do not multiply through the calls that an object makes on itself: only the outermost is repeated.</remarks>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
public sealed class RetryAttribute : MarkerAttribute
{
    /// <summary>Retries three times, unless the settings say otherwise.</summary>
    public RetryAttribute() => Order = MarkerOrder.Retry;

    /// <summary>How many attempts may follow the first. The default is 3. With 0, a method opts out of its class's retries.</summary>
    public int Retries { get; set; } = 3;

    /// <summary>The typical wait before the first retry, 200 by default. It about doubles each time, up to a hundred times this or a day.</summary>
    public int DelayMilliseconds { get; set; } = 200;

    /// <summary>
    /// The errors to repeat, with their subclasses. Empty stands for all but <see cref="ArgumentException"/> and cancellation.
    /// <see cref="TimeoutException"/> also stands for a time-out that comes as a cancellation, as that of <c>HttpClient</c> does.
    /// </summary>
    public Type[] On { get; set; } = [];

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context)
    {
        if (Retries == 0)
        {
            context.Skip("Retries is 0");
            return;
        }

        Type[] listed = [.. On ?? []];
        RefuseInvalidSettings(context, listed);
        context.RefuseDeferredWork();
        context.RefuseUnrestorableArguments();

        var policy = new RetryPolicy(new MarkedMethod(context), Retries, TimeSpan.FromMilliseconds(DelayMilliseconds), new ErrorFilter(listed));
        context.Use<ResilienceServices>(services => new RetryInterceptor(policy, services));
    }

    private void RefuseInvalidSettings(MarkerContext context, Type[] listed)
    {
        if (Retries < 0)
        {
            context.Refuse($"Retries is {Retries}", "Set it to the number of attempts that may follow the first.");
        }

        if (DelayMilliseconds < 0 || DelayMilliseconds > RetryPolicy.LongestDelay.TotalMilliseconds)
        {
            context.Refuse($"DelayMilliseconds is {DelayMilliseconds}", "Set it to 0 or more, and to a day at most.");
        }

        foreach (var type in listed)
        {
            if (!typeof(Exception).IsAssignableFrom(type) || type.ContainsGenericParameters)
            {
                context.Refuse($"On lists {type?.Name ?? "null"}, which cannot be thrown", "List only closed types that derive from Exception.");
            }
            else if (ErrorFilter.IsNeverRepeated(type))
            {
                context.Refuse($"On lists {type.Name}, which is never repeated", "Take it off the list.");
            }
        }
    }
}
