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

    // The errors on which a self-call has used up its retries. Weak, since a long call may catch any number of them.
    private ConditionalWeakTable<Exception, object?>? _givenUp;

    private RetryPolicy Policy => policy;

    public static RetriedCall Of(ResilienceContext context) => context.Properties.GetValue(Key, null!);

    /// <summary>Whether this call repeats the error, as long as it has retries left.</summary>
    /// <param name="error">What the attempt ended with.</param>
    /// <param name="attempt">Counts from 0.</param>
    public bool Handles(Exception error, int attempt)
    {
        if (!Covers(error) || IsGivenUp(error))
        {
            return false;
        }

        var outerCalls = RunningCall<RetriedCall>.On(target).Where(call => call != this).ToList();
        if (outerCalls.Exists(outer => StandsBackFor(outer) && outer.Covers(error)))
        {
            return false;
        }

        // After such an error PostgreSQL refuses every command, and that refusal would hide the error from whoever can repeat the whole.
        if (_isInTransaction && error.WithCauses().Any(cause => cause is DbException or TransactionException))
        {
            ResilienceLog.Write(logs, logger => ResilienceLog.LeftToTransaction(logger, error, policy.Method.Name));
            return false;
        }

        if (attempt == policy.Retries)
        {
            outerCalls.ForEach(outer => outer.NoteGivenUp(error));
        }

        return true;
    }

    public void LogRetry(Exception? error, int retry, TimeSpan delay) =>
        ResilienceLog.Write(logs, logger => ResilienceLog.Retrying(logger, error, policy.Method.Name, retry, policy.Retries, delay.TotalMilliseconds));

    private bool Covers(Exception error) =>
        !Array.Exists(callersTokens, token => token.IsCancellationRequested) && policy.Errors.Matches(error, hasTokens: callersTokens is not []);

    // A marker that was written for the method holds on each of its calls, except in its own recursion.
    private bool StandsBackFor(RetriedCall outer) => !policy.Method.HasOwnMarker || outer.Policy == policy;

    private bool IsGivenUp(Exception error) =>
        !policy.Method.HasOwnMarker && _givenUp is { } givenUp && error.WithCauses().Any(cause => givenUp.TryGetValue(cause, out _));

    private void NoteGivenUp(Exception error) => LazyInitializer.EnsureInitialized(ref _givenUp, static () => []).TryAdd(error, null);
}
