using System.Diagnostics;
using Polly;

namespace Interception.Resilience;

/// <summary>What <see cref="RetryAttribute"/> runs around one method.</summary>
[StackTraceHidden]
internal sealed class RetryInterceptor(RetryPolicy policy, ResilienceServices services) : IMethodInterceptor
{
    private RetryPipeline? _pipeline;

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

        // Most calls need no retry, and so no Polly, unless its telemetry has to see every attempt.
        Outcome<object>? first = pipeline.HasTelemetry ? null : await result.AttemptAsync().ConfigureAwait(false);
        var outcome = first is { } last && !retried.WantsRepeat
            ? last
            : await RunPipelineAsync(pipeline.Polly, result, first).ConfigureAwait(false);
        outcome.ThrowIfException();
        return result.Value;
    }

    // A first attempt that has run already is handed to Polly as its own, so that it waits and counts as usual.
    private async ValueTask<Outcome<object>> RunPipelineAsync<T>(
        ResiliencePipeline pipeline, HiddenResult<T> result, Outcome<object>? first)
    {
        var context = ResilienceContextPool.Shared.Get(policy.Method.Name, result.CallersToken);
        try
        {
            context.Properties.Set(RetriedCall.Key, result.Retried);
            result.Unreported = first;
            return await pipeline
                .ExecuteOutcomeAsync(static (_, result) => result.NextAsync(), context, result)
                .ConfigureAwait(false);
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

        public RetriedCall Retried => retried;

        public CancellationToken CallersToken => attempts.CallersToken;

        /// <summary>The outcome of an attempt that Polly has not seen yet.</summary>
        public Outcome<object>? Unreported { get; set; }

        public ValueTask<Outcome<object>> NextAsync()
        {
            var unreported = Unreported;
            Unreported = null;
            return unreported is { } outcome ? new(outcome) : AttemptAsync();
        }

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
