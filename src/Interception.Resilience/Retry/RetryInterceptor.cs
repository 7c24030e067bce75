using System.Diagnostics;
using Polly;

namespace Interception.Resilience;

/// <summary>What <see cref="RetryAttribute"/> runs around one method.</summary>
[StackTraceHidden]
internal sealed class RetryInterceptor(RetryPolicy policy, ResilienceServices services) : IMethodInterceptor
{
    private ResiliencePipeline? _pipeline;

    // Polly would not start a call that is already cancelled. The method decides what that means, as it does without
    // the marker.
    public ValueTask<T> InterceptAsync<T>(Invocation<T> call) =>
        call.CancellationToken.IsCancellationRequested ? call.ProceedAsync() : RetryAsync(call);

    private async ValueTask<T> RetryAsync<T>(Invocation<T> call)
    {
        var pipeline = _pipeline ??= policy.PipelineFor(services, call.Services);
        var attempts = new RepeatedAttempts<T>(call, policy.Method, services.Logs);
        attempts.WarnOfForwardOnlyStreams();
        var retried = new RetriedCall(policy, call.Target, policy.Method.TokensIn(call.Arguments), services.Logs);
        var result = new HiddenResult<T>(call, attempts, retried);
        using var running = new RunningCall<RetriedCall>(call.Target, retried);
        var context = ResilienceContextPool.Shared.Get(policy.Method.Name, call.CancellationToken);
        try
        {
            context.Properties.Set(RetriedCall.Key, retried);
            var outcome = await pipeline
                .ExecuteOutcomeAsync(static (_, result) => result.AttemptAsync(), context, result)
                .ConfigureAwait(false);
            outcome.ThrowIfException();
            return result.Value;
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }

    /// <summary>Keeps the method's result from Polly, whose telemetry would write it to the log.</summary>
    private sealed class HiddenResult<T>(Invocation<T> call, RepeatedAttempts<T> attempts, RetriedCall retried)
    {
        public T Value { get; private set; } = default!;

        public async ValueTask<Outcome<object>> AttemptAsync()
        {
            retried.BeginAttempt();
            var (outcome, ending) = await attempts.RunAsync(attempts.CallersToken).ConfigureAwait(false);
            Value = outcome.Result!;
            if (!ending.HasThrown && !call.IsTransientFailure(Value))
            {
                return Outcome.FromResult<object>(null);
            }

            retried.NoteFailure(ending);
            return outcome.Exception is { } error
                ? Outcome.FromException<object>(error)
                : Outcome.FromResult<object>("a transient failure");
        }
    }
}
