using System.Diagnostics;
using Castle.DynamicProxy;

namespace Interception;

/// <summary>
/// Runs a Castle interceptor as a step of the chain. Such an interceptor deals in return values: a task or a stream is
/// just an object to it.
/// </summary>
/// <param name="interceptor">The application's interceptor.</param>
/// <param name="interfaceProxy">Null unless the interceptor is to work as it did on Castle's interface proxy.</param>
[StackTraceHidden]
internal sealed class CastleAdapter(IInterceptor interceptor, CastleInterfaceProxy? interfaceProxy) : IMethodInterceptor
{
    public ValueTask<T> InterceptAsync<T>(Invocation<T> call) => call.AnswerWithAsync(Run(call));

    public T Intercept<T>(Invocation<T> call) => Run(call) switch
    {
        T result => result,
        null => default!,
        _ when typeof(T) == typeof(NoResult) => default!,
        var other => throw new InvalidCastException(
            $"{Names.Short(interceptor.GetType())} set ReturnValue to a {Names.Short(other.GetType())}, "
            + $"but {Names.Of(call.TargetType, call.Method)} returns {Names.Short(typeof(T))}."),
    };

    /// <summary>
    /// Runs the interceptor as Castle would: it finds <paramref name="returnValue"/>, leaves its own there, and throws
    /// at once.
    /// </summary>
    public void Run<T>(Invocation<T> call, ref object? returnValue)
    {
        var invocation = new CastleInvocation<T>(call, interfaceProxy) { ReturnValue = returnValue };
        try
        {
            if (interfaceProxy?.WouldNotSee(call) == true)
            {
                invocation.RunRestOfChain();
                return;
            }

            using var running = interfaceProxy is null ? null : CastleInterfaceProxy.InterceptorRunsOn(call.Receiver);
            interceptor.Intercept(invocation);
        }
        finally
        {
            returnValue = invocation.ReturnValue;
            invocation.WriteBack();
        }
    }

    private object? Run<T>(Invocation<T> call)
    {
        object? returnValue = null;
        Run(call, ref returnValue);
        return returnValue;
    }
}
