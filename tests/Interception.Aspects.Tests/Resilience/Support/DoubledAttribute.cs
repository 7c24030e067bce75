namespace Interception.Aspects.Tests.Resilience;

/// <summary>Doubles the first argument, in the arguments that it shares with the steps further out.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class DoubledAttribute : AspectAttribute
{
    public override ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        call.Arguments.Set(0, call.Arguments.Get<int>(0) * 2);
        return call.ProceedAsync();
    }
}
