using System.Data.Common;
using System.Runtime.CompilerServices;
using System.Transactions;
using Microsoft.Extensions.Logging;
using Polly;

namespace Interception.Resilience;

/// <summary>One call under <see cref="RetryAttribute"/>. It decides whether a failed attempt is repeated.</summary>
internal sealed class RetriedCall(RetryPolicy policy, object target, CancellationToken[] callersTokens, ILoggerFactory? logs)
{
    public static readonly ResiliencePropertyKey<RetriedCall> Key = new(typeof(RetriedCall).FullName!);

    // Asked on the caller's thread, to which a TransactionScope may be bound.
    private readonly bool _isInTransaction = CommitScope.IsInTransaction;

    // The errors on which a call further in has used up its retries. Weak, since a long call may catch any number of them.
    private ConditionalWeakTable<Exception, object?>? _givenUp;

    // A failed result is often a copy of the inner call's, so it cannot be known again as an exception can.
    private volatile bool _hasGivenUpResult;

    /// <summary>How many attempts have begun.</summary>
    public int Attempts { get; private set; }

    /// <summary>Whether the last attempt has failed in a way that is repeated, as long as there are retries left.</summary>
    public bool WantsRepeat { get; private set; }

    private RetryPolicy Policy => policy;

    private object Target => target;

    public static RetriedCall Of(ResilienceContext context) => context.Properties.GetValue(Key, null!);

    public void BeginAttempt()
    {
        Attempts++;
        WantsRepeat = _hasGivenUpResult = false;
    }

    /// <summary>Judges an attempt that has thrown, or has returned a transient failure.</summary>
    public void NoteFailure(AttemptEnding failure)
    {
        WantsRepeat = Covers(failure) && !IsGivenUp(failure) && !IsLeftToOuterCall(failure) && !IsLeftToTransaction(failure);
        if (!WantsRepeat && failure.IsInDoubt && !policy.Errors.RepeatsDoubt)
        {
            ResilienceLog.Write(logs, logger => ResilienceLog.InDoubt(logger, failure.Error, policy.Method.Name));
        }

        if (WantsRepeat && Attempts > policy.Retries)
        {
            foreach (var outer in RunningCall<RetriedCall>.All.Where(call => call != this && call.WouldMultiply(this)))
            {
                outer.NoteGivenUp(failure);
            }
        }
    }

    public void LogRetry(Exception? error, int retry, TimeSpan delay) =>
        ResilienceLog.Write(logs, logger => ResilienceLog.Retrying(logger, error, policy.Method.Name, retry, policy.Retries, delay.TotalMilliseconds));

    private bool Covers(AttemptEnding failure)
    {
        var hasTokens = callersTokens is not [];
        if (Array.Exists(callersTokens, token => token.IsCancellationRequested)
            || (failure.Error is { } error && policy.Errors.Excludes(error, hasTokens)))
        {
            return false;
        }

        if (failure.IsInDoubt)
        {
            return policy.Errors.RepeatsDoubt;
        }

        return failure.HasThrown ? policy.Errors.Includes(failure.Error!, hasTokens) : !failure.Commits.HasCommitted;
    }

    // Only an exception is sure to reach the outer call as it is. A result is repeated here, and then given up there.
    private bool IsLeftToOuterCall(AttemptEnding failure) =>
        failure.HasThrown && RunningCall<RetriedCall>.On(target).Any(outer => outer != this && StandsBackFor(outer) && outer.Covers(failure));

    // After such an error PostgreSQL refuses every command, and that refusal would hide the error from whoever can repeat the whole.
    private bool IsLeftToTransaction(AttemptEnding failure)
    {
        if (!_isInTransaction || failure.Error is not { } error || !error.WithCauses().Any(cause => cause is DbException or TransactionException))
        {
            return false;
        }

        ResilienceLog.Write(logs, logger => ResilienceLog.LeftToTransaction(logger, error, policy.Method.Name));
        return true;
    }

    // A marker that was written for the method holds on each of its calls, except in its own recursion.
    private bool StandsBackFor(RetriedCall outer) => !policy.Method.HasOwnMarker || outer.Policy == policy;

    // The user has asked for one set of retries: by one marker on a class, on a recursive method, or on an interface that has a decorator.
    private bool WouldMultiply(RetriedCall inner) => inner.Target == target
        ? !policy.Method.HasOwnMarker || inner.Policy == policy
        : policy.Method.SharesInterfaceMarkerWith(inner.Policy.Method);

    private bool IsGivenUp(AttemptEnding failure) =>
        (!failure.HasThrown && _hasGivenUpResult)
        || (_givenUp is { } givenUp && failure.Error?.WithCauses().Any(cause => givenUp.TryGetValue(cause, out _)) == true);

    private void NoteGivenUp(AttemptEnding failure)
    {
        if (failure.HasThrown)
        {
            LazyInitializer.EnsureInitialized(ref _givenUp, static () => []).TryAdd(failure.Error!, null);
        }
        else
        {
            _hasGivenUpResult = true;
        }
    }
}
