using System.Diagnostics;

namespace Interception;

/// <summary>What <see cref="UseGuardAttribute{TGuard}"/> runs before one method.</summary>
[StackTraceHidden]
internal sealed class GuardInterceptor(UseGuardAttribute marker, IGuard guard) : IMethodInterceptor
{
    public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        if (HostedCall.Of(call)?.HasPassed(marker, call.TargetType, call.Method) == true)
        {
            return call.ProceedAsync();
        }

        HostedCall.BeforeGuard();
        var context = new GuardContext(
            marker, call.TargetType, call.Method, call.Metadata, call.Services, call.Arguments);
        var verdict = new Verdict(guard, context).AskAsync();
        return verdict.IsCompletedSuccessfully ? Obey(verdict.Result, call) : new(ObeyAsync(verdict, call).Unwrap());
    }

    // The await keeps the caller's context, so that the method runs where it would without a guard.
    private static async Task<Task<T>> ObeyAsync<T>(ValueTask<GuardRefusedException?> verdict, Invocation<T> call) =>
        Obey(await verdict, call).AsTask();

    private static ValueTask<T> Obey<T>(GuardRefusedException? refusal, Invocation<T> call) =>
        refusal is null ? call.ProceedAsync() : new(call.Reject(refusal));
}
