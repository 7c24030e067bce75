using System.Diagnostics;
using Polly;

namespace Interception.Resilience;

/// <summary>What <see cref="ResilienceAttribute"/> runs around one method.</summary>
[StackTraceHidden]
internal sealed class PipelineInterceptor(PipelineUse use, PipelineServices services) : IMethodInterceptor
{
    public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        var isInPipelineAlready = RunningCall<PipelineCall>.On(call.Target).Any(outer => use.DefersTo(outer.Use));
        return isInPipelineAlready ? call.ProceedAsync() : RunAsync(call);
    }

    // A fallback stands in for a synchronous method, so it has to run on the caller's thread too, even after Polly has
    // waited.
    public T Intercept<T>(Invocation<T> call) => call.InterceptOnCallersThread(this);

    private async ValueTask<T> RunAsync<T>(Invocation<T> call)
    {
        var pipelineCall = new PipelineCall(use);
        var attempts = new PipelineAttempts<T>(call, pipelineCall, services.Logs);
        using var running = new RunningCall<PipelineCall>(call.Target, pipelineCall);
        var keepsContext = call.Shape == MethodShape.Synchronous;
        var context = ResilienceContextPool.Shared.Get(use.Method.Name, keepsContext, attempts.CallersToken);
        try
        {
            return attempts.Finish(await ExecuteAsync(attempts, context).ConfigureAwait(false));
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }

    private ValueTask<Outcome<T>> ExecuteAsync<T>(PipelineAttempts<T> attempts, ResilienceContext context)
    {
        if (use.IsTyped && services.Pipelines?.TryGetPipeline<T>(use.Name, out var typed) is true)
        {
            return typed.ExecuteOutcomeAsync(AttemptAsync, context, attempts);
        }

        if (!use.IsTyped && services.Pipelines?.TryGetPipeline(use.Name, out var untyped) is true)
        {
            return untyped.ExecuteOutcomeAsync(AttemptAsync, context, attempts);
        }

        // Start-up reported the missing pipeline, but the application has chosen to start despite problems.
        use.Method.WarnOnce(services.Logs, ResilienceLog.PipelineMissing, use.Name);
        return attempts.RunAsync(attempts.CallersToken);
    }

    private ValueTask<Outcome<T>> AttemptAsync<T>(ResilienceContext context, PipelineAttempts<T> attempts)
    {
        if (context.CancellationToken == attempts.CallersToken)
        {
            return attempts.RunAsync(attempts.CallersToken);
        }

        // Polly gives its own token only if the pipeline has a time-out or hedging. Nothing shows that sooner, so
        // start-up cannot warn of a method that takes no token.
        if (use.Method.TokenPosition is null)
        {
            use.Method.WarnOnce(services.Logs, ResilienceLog.CannotBeStopped, use.Name);
            return attempts.RunAsync(attempts.CallersToken);
        }

        return WithOwnTokenAsync(attempts, context.CancellationToken);
    }

    // Polly's tokens are pooled: one that the method kept would be cancelled by some later call.
    private static async ValueTask<Outcome<T>> WithOwnTokenAsync<T>(
        PipelineAttempts<T> attempts, CancellationToken pooled)
    {
        using var own = new AttemptToken(pooled);
        return await attempts.RunAsync(own.Token).ConfigureAwait(false);
    }
}
