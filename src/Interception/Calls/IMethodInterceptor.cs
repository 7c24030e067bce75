using System.Diagnostics;

namespace Interception;

/// <summary>Behaviour that runs around a method.</summary>
[WaitsByDefault]
public interface IMethodInterceptor
{
    /// <summary>Runs around one call. Enough on its own for every shape of method.</summary>
    /// <typeparam name="T">The method's result with any task taken off, or <see cref="NoResult"/>.</typeparam>
    ValueTask<T> InterceptAsync<T>(Invocation<T> call);

    /// <summary>
    /// Runs around one call of a synchronous method. The default waits for <see cref="InterceptAsync"/>.
    /// </summary>
    /// <typeparam name="T">The method's result, or <see cref="NoResult"/>.</typeparam>
    [StackTraceHidden]
    T Intercept<T>(Invocation<T> call) => call.WaitFor(this);
}
