using System.Diagnostics;

namespace Interception;

/// <summary>What <see cref="UseGuardAttribute{TGuard}"/> runs before one method.</summary>
[StackTraceHidden]
internal sealed class GuardInterceptor(Type guardType, IGuard guard) : IMethodInterceptor
{
    public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        if (HostedCall.Of(call)?.HasPassed(guardType, call.TargetType, call.Method) == true)
        {
            return call.ProceedAsync();
        }

        HostedCall.BeforeGuard();
        var context = new GuardContext(call.TargetType, call.Method, call.Metadata, call.Services, call.Arguments);
        var verdict = guard.CanActivateAsync(context);
        return verdict.IsCompletedSuccessfully ? Obey(verdict.Result, call, context) : new(ObeyAsync(verdict, call, context).Unwrap());
    }

    // The await keeps the caller's context, so that the method runs where it would without a guard.
    private async Task<Task<T>> ObeyAsync<T>(ValueTask<bool> verdict, Invocation<T> call, GuardContext context) => Obey(await verdict, call, context).AsTask();

    private ValueTask<T> Obey<T>(bool isAllowed, Invocation<T> call, GuardContext context) =>
        isAllowed ? call.ProceedAsync() : throw new GuardRefusedException(guardType, context);
}
