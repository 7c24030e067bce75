using System.Transactions;

namespace Interception.Resilience;

/// <summary>What tells whether an attempt may be repeated, whatever the method's result type.</summary>
/// <param name="Error">What the attempt has thrown, or what an inner marker has answered with a value. Null if neither.</param>
/// <param name="HasThrown">Whether it has ended with <paramref name="Error"/>, and not with a result.</param>
/// <param name="Commits">What became of the transactions inside it.</param>
internal readonly record struct AttemptEnding(Exception? Error, bool HasThrown, CommitWatch Commits)
{
    /// <summary>Whether a commit has got no answer. The watch does not see that of a <see cref="TransactionScope"/>, so the error counts too.</summary>
    public bool IsInDoubt => Commits.IsInDoubt || Error?.WithCauses().Any(cause => cause is TransactionInDoubtException) == true;
}
