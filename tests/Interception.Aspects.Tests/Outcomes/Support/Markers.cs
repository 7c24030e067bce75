namespace Interception.Aspects.Tests.Outcomes;

/// <summary>Writes each call's outcome to the <see cref="Journal"/>, with the type of the error that was suppressed.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class JudgedAttribute : AspectAttribute
{
    public JudgedAttribute() => Order = MarkerOrder.CatchError - 1;

    public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call) => Judge(call, await call.ProceedAsync());

    public override T Intercept<T>(Invocation<T> call) => Judge(call, call.Proceed());

    protected override void Configure(MarkerContext context)
    {
        context.TrackOutcome();
        base.Configure(context);
    }

    private static T Judge<T>(Invocation<T> call, T result)
    {
        Journal.Of(call).Add($"{call.OutcomeOf(result)} {call.SuppressedError?.GetType().Name}".Trim());
        return result;
    }
}

/// <summary>A consumer's aspect that answers any error with the default, and knows nothing of outcomes.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class SwallowAttribute : AspectAttribute
{
    public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        try
        {
            return await call.ProceedAsync();
        }
        catch (Exception)
        {
            return default;
        }
    }
}
