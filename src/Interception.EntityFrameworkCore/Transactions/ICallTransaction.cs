namespace Interception.EntityFrameworkCore;

/// <summary>What makes one attempt all or nothing: a transaction of its own, or a savepoint in one that it joins.</summary>
internal interface ICallTransaction
{
    ValueTask BeginAsync();

    /// <param name="work">What the attempt has deferred until the real commit.</param>
    /// <param name="hasWritten">Whether its last save wrote anything.</param>
    ValueTask CommitAsync(List<Func<ValueTask>> work, bool hasWritten);

    /// <summary>Takes no token and never throws, so that the caller sees <paramref name="error"/>.</summary>
    ValueTask RollBackAsync(Exception error);
}
