using System.Data.Common;
using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// A query never refreshes a tracked entity, so after a conflict, one that was loaded before the call would fail every retry. They are reloaded as
/// the next transaction begins. All are, since a fresh version on an aggregate whose parts are stale would hide the conflict.
/// </summary>
internal static class StaleEntities
{
    private static readonly ConditionalWeakTable<DbContext, object> HaveHadConflict = [];

    public static void NoteFailure(DbContext context, Exception error)
    {
        if (IsConflict(error))
        {
            HaveHadConflict.TryAdd(context, HaveHadConflict);
        }
    }

    public static async ValueTask ReloadAsync(TransactionalCall call)
    {
        if (!HaveHadConflict.TryGetValue(call.Context, out _))
        {
            return;
        }

        foreach (var entry in call.Context.ChangeTracker.Entries().Where(entry => CanReload(entry.Metadata)).ToList())
        {
            await ReloadAsync(entry, call).ConfigureAwait(false);
        }

        HaveHadConflict.Remove(call.Context);
    }

    // Class 40 has serialization failures and deadlocks.
    private static bool IsConflict(Exception? error) =>
        error is DbUpdateConcurrencyException or DbException { SqlState: ['4', '0', ..] } || (error is not null && IsConflict(error.InnerException));

    // EF reloads an owner without what it owns, and loses complex values that are optional or collections.
    private static bool CanReload(IEntityType type) =>
        !type.IsOwned()
        && !type.GetReferencingForeignKeys().Any(key => key.IsOwnership)
        && !type.GetFlattenedComplexProperties().Any(complex => complex.IsCollection || complex.IsNullable);

    private static async ValueTask ReloadAsync(EntityEntry entry, TransactionalCall call)
    {
        if (entry.State != EntityState.Unchanged)
        {
            return;
        }

        if (call.IsAsync)
        {
            await entry.ReloadAsync(call.Token).ConfigureAwait(false);
        }
        else
        {
            entry.Reload();
        }

        foreach (var collection in entry.Collections.Where(collection => collection.IsLoaded && entry.State != EntityState.Detached))
        {
            collection.IsLoaded = false;
            if (call.IsAsync)
            {
                await collection.LoadAsync(call.Token).ConfigureAwait(false);
            }
            else
            {
                collection.Load();
            }
        }
    }
}
