namespace Interception.EntityFrameworkCore;

/// <summary>
/// What makes one attempt all or nothing: a transaction of its own, or a savepoint in one that it joins.
/// </summary>
internal interface ICallTransaction
{
    ValueTask BeginAsync();

    /// <summary>Makes the attempt's changes final, or leaves them to the transaction that was joined.</summary>
    /// <param name="work">What the attempt has deferred until the real commit.</param>
    /// <param name="hasWritten">Whether the marker's own save wrote anything.</param>
    ValueTask CommitAsync(DeferredWork work, bool hasWritten);

    /// <summary>
    /// Undoes the attempt. It takes no token and never throws, so that the caller gets the call's own error or result.
    /// </summary>
    /// <param name="error">Null if the method has returned a failure, or has asked for the rollback.</param>
    /// <param name="hasSaved">Whether a save of the attempt has written anything.</param>
    ValueTask RollBackAsync(Exception? error, bool hasSaved);
}
