using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Reloads a context's tracked entities after a conflict. A query never refreshes a tracked entity, so one that was
/// loaded before the call would fail every retry. The reload comes when the same method's next transaction begins. It
/// takes all entities, since a fresh version on an aggregate whose parts are stale would hide the conflict. No other
/// method reloads: its caller may have decided on what it had read, and has to hear of a conflict.
/// </summary>
internal static class StaleEntities
{
    public static void NoteFailure(TransactionalCall call, Exception? error)
    {
        if (DatabaseErrors.IsConflict(error))
        {
            PastFailures.Of(call.Context).Conflicts.Add(call.Method);
        }
    }

    public static async ValueTask ReloadAsync(TransactionalCall call)
    {
        if (PastFailures.Find(call.Context)?.Conflicts is not { } conflicts || !conflicts.Contains(call.Method))
        {
            return;
        }

        foreach (var entry in call.Context.ChangeTracker.Entries().Where(entry => CanReload(entry.Metadata)).ToList())
        {
            await ReloadAsync(entry, call).ConfigureAwait(false);
        }

        conflicts.Remove(call.Method);
    }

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

        var loaded = entry.Collections.Where(collection => collection.IsLoaded && entry.State != EntityState.Detached);
        foreach (var collection in loaded)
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
