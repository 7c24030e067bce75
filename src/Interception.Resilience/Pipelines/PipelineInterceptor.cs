using System.Diagnostics;
using Polly;

namespace Interception.Resilience;

/// <summary>What <see cref="ResilienceAttribute"/> runs around one method.</summary>
[StackTraceHidden]
internal sealed class PipelineInterceptor(PipelineUse use, PipelineServices services) : IMethodInterceptor
{
    public ValueTask<T> InterceptAsync<T>(Invocation<T> call) =>
        RunningCall<PipelineUse>.On(call.Target).Any(use.StandsBackFor) ? call.ProceedAsync() : RunAsync(call);

    private async ValueTask<T> RunAsync<T>(Invocation<T> call)
    {
        var attempts = new Attempts<T>(call, use.Method);
        using var running = new RunningCall<PipelineUse>(call.Target, use);
        var context = ResilienceContextPool.Shared.Get(use.Method.Name, attempts.CallersToken);
        try
        {
            var outcome = await ExecuteAsync(attempts, context).ConfigureAwait(false);
            outcome.ThrowIfException();
            return outcome.Result!;
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }

    private ValueTask<Outcome<T>> ExecuteAsync<T>(Attempts<T> attempts, ResilienceContext context)
    {
        if (use.IsTyped && services.Pipelines?.TryGetPipeline<T>(use.Name, out var typed) is true)
        {
            return typed.ExecuteOutcomeAsync(AttemptAsync, context, attempts);
        }

        if (!use.IsTyped && services.Pipelines?.TryGetPipeline(use.Name, out var untyped) is true)
        {
            return untyped.ExecuteOutcomeAsync(AttemptAsync, context, attempts);
        }

        // The container has reported it, and was told only to warn of problems.
        use.WarnOnce(services.Logs, ResilienceLog.PipelineMissing);
        return attempts.RunAsync(attempts.CallersToken);
    }

    private ValueTask<Outcome<T>> AttemptAsync<T>(ResilienceContext context, Attempts<T> attempts)
    {
        if (context.CancellationToken == attempts.CallersToken)
        {
            return attempts.RunAsync(attempts.CallersToken);
        }

        // Polly does not tell what a pipeline holds, so this is the first sign of a strategy that stops calls.
        if (use.Method.TokenPosition is null)
        {
            use.WarnOnce(services.Logs, ResilienceLog.CannotBeStopped);
            return attempts.RunAsync(attempts.CallersToken);
        }

        return WithOwnTokenAsync(attempts, context.CancellationToken);
    }

    // Polly's tokens are pooled: one that the method kept would be cancelled by some later call.
    private static async ValueTask<Outcome<T>> WithOwnTokenAsync<T>(Attempts<T> attempts, CancellationToken pooled)
    {
        using var own = new AttemptToken(pooled);
        return await attempts.RunAsync(own.Token).ConfigureAwait(false);
    }
}
