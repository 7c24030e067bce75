using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// What failed calls on one context leave for the next call of the same method. A pooled context forgets it with its
/// lease.
/// </summary>
internal sealed class PastFailures(DbContextId lease)
{
    private static readonly ConditionalWeakTable<DbContext, PastFailures> ByContext = [];

    private readonly DbContextId _lease = lease;

    /// <summary>The methods whose last outermost call lost to another writer.</summary>
    public HashSet<TransactionalMethod> Conflicts { get; } = [];

    /// <summary>The entities that each method had changed when it failed.</summary>
    public Dictionary<TransactionalMethod, ReusedEntities.Failure> Changes { get; } = [];

    public static PastFailures? Find(DbContext context) =>
        ByContext.TryGetValue(context, out var failures) && failures._lease == context.ContextId ? failures : null;

    public static PastFailures Of(DbContext context)
    {
        if (Find(context) is not { } failures)
        {
            ByContext.AddOrUpdate(context, failures = new(context.ContextId));
        }

        return failures;
    }
}
