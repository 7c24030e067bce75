using System.Data.Common;
using System.Runtime.CompilerServices;
using System.Transactions;
using Microsoft.Extensions.Logging;
using Polly;

namespace Interception.Resilience;

/// <summary>One call under <see cref="RetryAttribute"/>. It decides whether a failed attempt is repeated.</summary>
internal sealed class RetriedCall(
    RetryPolicy policy, object target, CancellationToken[] callersTokens, ILoggerFactory? logs)
{
    public static readonly ResiliencePropertyKey<RetriedCall> Key = new(typeof(RetriedCall).FullName!);

    // Asked on the caller's thread, to which a TransactionScope may be bound.
    private readonly bool _isInTransaction = CommitScope.IsInTransaction;

    // The exceptions on which an inner call has used up its retries. They are held weakly, since a long call may catch
    // any number of them.
    private ConditionalWeakTable<Exception, object?>? _givenUp;

    // Whether an inner call has used up its retries on a failed result. A flag has to do, since results are often
    // copied on their way out and cannot be recognised as an exception can.
    private volatile bool _hasGivenUpResult;

    /// <summary>How many attempts have begun.</summary>
    public int Attempts { get; private set; }

    /// <summary>
    /// Whether the last attempt has failed in a way that is repeated, as long as there are retries left.
    /// </summary>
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
        WantsRepeat = IsRepeatable(failure)
            && !IsGivenUp(failure)
            && !IsLeftToOuterCall(failure)
            && !IsLeftToTransaction(failure);
        if (!WantsRepeat && failure.IsInDoubt && !policy.Errors.RepeatsInDoubtCommit)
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
        ResilienceLog.Write(logs, logger =>
            ResilienceLog.Retrying(logger, error, policy.Method.Name, retry, policy.Retries, delay.TotalMilliseconds));

    private bool IsRepeatable(AttemptEnding failure)
    {
        var hasTokens = callersTokens is not [];
        if (Array.Exists(callersTokens, token => token.IsCancellationRequested)
            || (failure.Error is { } error && policy.Errors.Excludes(error, hasTokens)))
        {
            return false;
        }

        if (failure.IsInDoubt)
        {
            return policy.Errors.RepeatsInDoubtCommit;
        }

        return failure.HasThrown ? policy.Errors.Includes(failure.Error!, hasTokens) : !failure.Commits.HasCommitted;
    }

    // An exception is left to an outer call on the same object, if that will repeat it. A failed result may not reach
    // the outer call unchanged, so it is repeated here, and the outer call is then told to give up.
    private bool IsLeftToOuterCall(AttemptEnding failure) =>
        failure.HasThrown
        && RunningCall<RetriedCall>.On(target)
            .Any(outer => outer != this && DefersTo(outer) && outer.IsRepeatable(failure));

    // Inside a caller's transaction a database error is not repeated. PostgreSQL refuses every later command of that
    // transaction, and its refusal would hide the first error from the code that can repeat the whole transaction.
    private bool IsLeftToTransaction(AttemptEnding failure)
    {
        if (!_isInTransaction || failure.Error is not { } error || !IsDatabaseError(error))
        {
            return false;
        }

        ResilienceLog.Write(logs, logger => ResilienceLog.LeftToTransaction(logger, error, policy.Method.Name));
        return true;
    }

    private static bool IsDatabaseError(Exception error) =>
        error.WithCauses().Any(cause => cause is DbException or TransactionException);

    // A marker written on the method itself retries each of its calls, except when the method calls itself.
    private bool DefersTo(RetriedCall outer) => !policy.Method.HasOwnMarker || outer.Policy == policy;

    // Whether repeating this call would multiply the inner call's retries, although the user wrote one marker: on a
    // class, on a recursive method, or on an interface that has a decorator.
    private bool WouldMultiply(RetriedCall inner) => inner.Target == target
        ? !policy.Method.HasOwnMarker || inner.Policy == policy
        : policy.Method.SharesInterfaceMarkerWith(inner.Policy.Method);

    private bool IsGivenUp(AttemptEnding failure)
    {
        if (!failure.HasThrown && _hasGivenUpResult)
        {
            return true;
        }

        return _givenUp is { } givenUp
            && failure.Error is { } error
            && error.WithCauses().Any(cause => givenUp.TryGetValue(cause, out _));
    }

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
