namespace Interception.Resilience;

/// <summary>
/// Calls a method again when it fails, with the original arguments, after waits that grow and are spread at random. It
/// stops at the caller's cancellation, and never repeats a guard's refusal, a rejected argument or an open circuit
/// breaker. A failed result is repeated if <see cref="InterceptionOptions.Results"/> declares it transient, and nothing
/// of the attempt was committed.
/// </summary>
/// <remarks>
/// On a class, attempts do not multiply through the calls that an object makes on itself: only the outermost is
/// repeated.
/// </remarks>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
[Configurable]
public sealed class RetryAttribute : MarkerAttribute
{
    /// <summary>Retries three times, unless the settings say otherwise.</summary>
    public RetryAttribute() => Order = MarkerOrder.Retry;

    /// <summary>
    /// How many attempts may follow the first. The default is 3. With 0, a method opts out of its class's retries.
    /// </summary>
    [Configurable]
    public int Retries { get; set; } = 3;

    /// <summary>
    /// The typical wait before the first retry, 200 by default. It about doubles each time, up to a hundred times this
    /// or a day.
    /// </summary>
    [Configurable]
    public int DelayMilliseconds { get; set; } = 200;

    /// <summary>
    /// The errors to repeat, with their subclasses. Empty stands for all but those that have to be named here:
    /// <see cref="ArgumentException"/>, <c>ValidationException</c>, cancellation, and
    /// <see cref="System.Transactions.TransactionInDoubtException"/>. <see cref="TimeoutException"/> also stands for
    /// the time-outs of <c>HttpClient</c> and of Polly.
    /// </summary>
    public Type[] On { get; set; } = [];

    /// <summary>The errors not to repeat, with their subclasses, although <see cref="On"/> takes them in.</summary>
    public Type[] Except { get; set; } = [];

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context)
    {
        if (Retries == 0)
        {
            context.Skip("Retries is 0");
            return;
        }

        Type[] listed = [.. On ?? []];
        Type[] excepted = [.. Except ?? []];
        RefuseInvalidSettings(context, listed, excepted);
        context.RefuseDeferredWork();
        context.RefuseUnrestorableArguments();

        var errors = new ErrorFilter(listed, excepted);
        var delay = TimeSpan.FromMilliseconds(DelayMilliseconds);
        var policy = new RetryPolicy(new MarkedMethod(context), Retries, delay, errors);
        context.TrackOutcome();
        context.Use<ResilienceServices>(services => new RetryInterceptor(policy, services));
    }

    private static void RefuseWhatCannotBeThrown(MarkerContext context, string setting, Type[] types)
    {
        static bool CanBeThrown(Type type) =>
            typeof(Exception).IsAssignableFrom(type) && !type.ContainsGenericParameters;

        foreach (var type in types.Where(type => !CanBeThrown(type)))
        {
            context.Refuse(
                $"{setting} lists {type?.Name ?? "null"}, which cannot be thrown",
                "List only closed types that derive from Exception.");
        }
    }

    private void RefuseInvalidSettings(MarkerContext context, Type[] listed, Type[] excepted)
    {
        if (Retries < 0)
        {
            context.Refuse($"Retries is {Retries}", "Set it to the number of attempts that may follow the first.");
        }

        if (DelayMilliseconds < 0 || DelayMilliseconds > RetryPolicy.LongestDelay.TotalMilliseconds)
        {
            context.Refuse($"DelayMilliseconds is {DelayMilliseconds}", "Set it to 0 or more, and to a day at most.");
        }

        RefuseWhatCannotBeThrown(context, nameof(On), listed);
        RefuseWhatCannotBeThrown(context, nameof(Except), excepted);
        foreach (var type in listed.OfType<Type>())
        {
            if (ErrorFilter.IsNeverRepeated(type))
            {
                context.Refuse($"On lists {type.Name}, which is never repeated", "Take it off the list.");
            }
            else if (Array.Find(excepted, type.IsAssignableTo) is { } wider)
            {
                context.Refuse(
                    $"On lists {type.Name}, and Except takes all of it out again with {wider.Name}",
                    "Take one of the two off its list.");
            }
        }
    }
}
