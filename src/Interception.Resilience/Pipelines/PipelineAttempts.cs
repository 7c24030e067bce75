using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using Polly;

namespace Interception.Resilience;

/// <summary>
/// Runs the attempts that a pipeline asks for. Polly does not tell what a pipeline holds, so a retry cannot be switched off for one call.
/// After an attempt that must not be repeated, the pipeline gets that outcome again, and the method does not run.
/// </summary>
[StackTraceHidden]
internal sealed class PipelineAttempts<T>(Invocation<T> call, PipelineCall running, ILoggerFactory? logs)
{
    private readonly RepeatedAttempts<T> _attempts = new(call, running.Use.Method, logs);

    // Only a pipeline with a result type can fall back.
    private readonly ConcurrentStack<T>? _results = running.Use.IsTyped ? new() : null;
    private volatile StrongBox<Outcome<T>>? _final;

    public CancellationToken CallersToken => _attempts.CallersToken;

    public async ValueTask<Outcome<T>> RunAsync(CancellationToken token)
    {
        if (_final is { } earlier)
        {
            return ForPipeline(earlier.Value);
        }

        var (outcome, ending) = await _attempts.RunAsync(token).ConfigureAwait(false);
        if (!ending.HasThrown)
        {
            _results?.Push(outcome.Result!);
        }

        if (!IsFinal(outcome, ending))
        {
            return outcome;
        }

        _final = new(outcome);
        return ForPipeline(outcome);
    }

    /// <summary>Gives the caller what the pipeline has ended with, and tells the outer markers if that is a fallback.</summary>
    public T Finish(Outcome<T> outcome)
    {
        // The caller gets the final error itself, and not what the pipeline has made of it since.
        if (outcome.Exception is not null && _results is null && _final is { Value.Exception: not null } final)
        {
            outcome = final.Value;
        }

        if (outcome.Exception is { } error)
        {
            running.GiveUp(error);
            outcome.ThrowIfException();
        }

        if (_results?.Any(result => AreSame(result, outcome.Result!)) == false)
        {
            call.MarkAsFallback();
        }

        return outcome.Result!;
    }

    private static bool AreSame(T a, T b) => typeof(T).IsValueType ? EqualityComparer<T>.Default.Equals(a, b) : ReferenceEquals(a, b);

    private bool IsFinal(Outcome<T> outcome, AttemptEnding ending) =>
        ending.IsInDoubt
        || (ending.Error is { } error && (error.IsRefusal() || running.IsGivenUp(error)))
        || (!ending.HasThrown && ending.Commits.HasCommitted && call.OutcomeOf(outcome.Result!) == CallOutcome.Failed);

    // Polly's strategies let a cancellation through by default, so a refusal that looks like one causes no waits and opens no breaker.
    // A pipeline that may fall back has to see it as it is.
    private Outcome<T> ForPipeline(Outcome<T> final) => final.Exception is { } error && error.IsRefusal() && _results is null
        ? Outcome.FromException<T>(new OperationCanceledException($"The call was refused: {error.Message}", error))
        : final;
}
