using Interception.Caching;
using Interception.EntityFrameworkCore;
using Interception.Resilience;

namespace Interception.Aspects.Tests.Transactions.Stacks;

public enum Level
{
    Outer,
    Inner,
}

public enum Nesting
{
    None,
    SameScope,
    OwnScope,
}

/// <summary>What the outer method does when the inner one fails.</summary>
public enum Reaction
{
    PassesItOn,
    ThrowsItsOwn,
    GoesOn,
}

public enum Fault
{
    None,
    Exception,
    FailedResult,
    Cancellation,
    Timeout,
    ReplyToCommitLost,
    ConnectionLostInSave,
    ConnectionLostBeforeCommit,
    ConnectionLostInCommit,
}

/// <summary>The markers on one method. <paramref name="AspectOrder"/> places a consumer's aspect that turns errors into failures.</summary>
public sealed record Markers(bool Transaction, bool CommitOnFailure, bool Cache, bool Evict, bool Retry, bool Timeout, bool CatchError, int? AspectOrder)
{
    public static Markers Draw(Random random)
    {
        int?[] orders = [null, null, null, 0, MarkerOrder.Transactional - 1, MarkerOrder.Retry - 1];
        var isCached = In(30);

        // [Cache] and [Evict] on one method are a problem at start-up.
        return new(In(80), In(20), isCached, !isCached && In(80), In(55), In(30), In(25), orders[random.Next(orders.Length)]);

        bool In(int percent) => random.Next(100) < percent;
    }

    public Attribute[] ToAttributes(Level evicted, TimeSpan limit) => new Attribute?[]
    {
        Transaction ? new TransactionalAttribute<ShopDb> { CommitOnFailure = CommitOnFailure } : null,
        Cache ? new CacheAttribute() : null,
        Evict ? new EvictAttribute($"rows:{evicted}") : null,
        Retry ? new RetryAttribute { Retries = 2, DelayMilliseconds = 0 } : null,
        Timeout ? new TimeoutAttribute((int)limit.TotalMilliseconds) : null,
        CatchError ? new CatchErrorAttribute() : null,
        AspectOrder is { } order ? new ErrorsAsRepliesAttribute { Order = order } : null,
    }.OfType<Attribute>().ToArray();
}

/// <summary>One call of an outer method, which may call an inner one, and a fault in one of the two.</summary>
public sealed record Scenario(Markers Outer, Markers Inner, Nesting Nesting, Reaction Reaction, Fault Fault, Level FaultAt, bool FaultPersists, bool Replays)
{
    public Level[] Levels => Nesting == Nesting.None ? [Level.Outer] : [Level.Outer, Level.Inner];

    /// <summary>Whether the inner method's transaction ends before the outer method does.</summary>
    public bool InnerCommitsAlone => Nesting == Nesting.OwnScope || !Outer.Transaction;

    public Markers this[Level level] => level == Level.Outer ? Outer : Inner;

    /// <param name="random">Seeded.</param>
    /// <param name="hasServer">SQLite has no connection to lose, and only one writer at a time.</param>
    public static Scenario Draw(Random random, bool hasServer)
    {
        var (outer, inner) = (Markers.Draw(random), Markers.Draw(random));
        var nesting = One(Nesting.None, Nesting.SameScope, Nesting.SameScope, hasServer ? Nesting.OwnScope : Nesting.SameScope);
        var fault = One([.. Enum.GetValues<Fault>().Where(fault => hasServer || fault <= Fault.ReplyToCommitLost)]);
        var level = nesting == Nesting.None ? Level.Outer : One(Level.Outer, Level.Inner);
        return new(outer, inner, nesting, One(Enum.GetValues<Reaction>()), fault, level, fault <= Fault.Timeout && One(true, false), One(true, false));

        T One<T>(params T[] choices) => choices[random.Next(choices.Length)];
    }

    public static TimeSpan LimitOf(Level level) => TimeSpan.FromMilliseconds(level == Level.Outer ? 100 : 10);

    /// <summary>Only a transactional method writes rows. One that is not evicts for the other method.</summary>
    public Level EvictedBy(Level level) => this[level].Transaction ? level : level == Level.Outer ? Level.Inner : Level.Outer;
}
