using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using Polly;

namespace Interception.Resilience;

/// <summary>
/// Runs the attempts that a pipeline asks for. Polly does not tell what a pipeline holds, so its retry cannot be
/// switched off for one call. Instead, an attempt that must not be repeated is final: each further attempt gives the
/// pipeline that outcome again, without running the method.
/// </summary>
[StackTraceHidden]
internal sealed class PipelineAttempts<T>(Invocation<T> call, PipelineCall running, ILoggerFactory? logs)
{
    private readonly RepeatedAttempts<T> _attempts = new(call, running.Use.Method, logs);

    // The method's own results, kept to tell them from a fallback. Null for an untyped pipeline, which cannot fall
    // back.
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

    /// <summary>
    /// Gives the caller what the pipeline has ended with, and tells the outer markers if that is a fallback.
    /// </summary>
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

    private static bool AreSame(T a, T b) =>
        typeof(T).IsValueType ? EqualityComparer<T>.Default.Equals(a, b) : ReferenceEquals(a, b);

    private bool IsFinal(Outcome<T> outcome, AttemptEnding ending) =>
        ending.IsInDoubt
        || (ending.Error is { } error && (error.IsRefusal() || running.IsGivenUp(error)))
        || (!ending.HasThrown && ending.Commits.HasCommitted && call.OutcomeOf(outcome.Result!) == CallOutcome.Failed);

    // A refusal is shown to Polly as a cancellation, which its strategies let through by default, so that it causes no
    // waits and opens no breaker. A typed pipeline gets the refusal itself, since it may have a fallback for it.
    private Outcome<T> ForPipeline(Outcome<T> final)
    {
        if (final.Exception is { } error && error.IsRefusal() && _results is null)
        {
            var cancellation = new OperationCanceledException($"The call was refused: {error.Message}", error);
            return Outcome.FromException<T>(cancellation);
        }

        return final;
    }
}
