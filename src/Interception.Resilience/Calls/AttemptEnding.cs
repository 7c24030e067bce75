using System.Transactions;

namespace Interception.Resilience;

/// <summary>
/// How an attempt ended: all that decides whether it may be repeated, without the method's result type.
/// </summary>
/// <param name="Error">
/// What the attempt has thrown, or what an inner marker has answered with a value. Null if neither.
/// </param>
/// <param name="HasThrown">Whether it has ended with <paramref name="Error"/>, and not with a result.</param>
/// <param name="Commits">
/// Records whether the transactions inside the attempt committed, rolled back or are in doubt.
/// </param>
internal readonly record struct AttemptEnding(Exception? Error, bool HasThrown, CommitWatch Commits)
{
    /// <summary>
    /// Whether a commit got no answer. <see cref="CommitWatch"/> does not see the commit of a
    /// <see cref="TransactionScope"/>, so the exception is looked at too.
    /// </summary>
    public bool IsInDoubt =>
        Commits.IsInDoubt || Error?.WithCauses().Any(cause => cause is TransactionInDoubtException) == true;
}
