using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Interception.EntityFrameworkCore.Tests.Trackers.Reference;

[EventTrackerFor<Row>]
public sealed class KeepingCartTracker(CartDb db, CartRules rules)
{
    [Pre(EntityEvent.Save | EntityEvent.Delete | EntityEvent.Unchanged, OnFailedSave = FailedSave.Keep)]
    public void Run(Row row) => rules.Apply(db, row, db.Entry(row).State);
}

[EventTrackerFor<Row>]
public sealed class UndoingCartTracker(CartDb db, CartRules rules)
{
    [Pre(EntityEvent.Save | EntityEvent.Delete | EntityEvent.Unchanged, OnFailedSave = FailedSave.Undo)]
    public void Run(Row row) => rules.Apply(db, row, db.Entry(row).State);
}

/// <summary>Applies the rules as an application would without this library: once to each tracked row, before each save.</summary>
public sealed class HandWrittenInterceptor(CartRules rules) : SaveChangesInterceptor
{
    private static readonly EntityState[] Order = [EntityState.Added, EntityState.Modified, EntityState.Deleted, EntityState.Unchanged];

    public override InterceptionResult<int> SavingChanges(DbContextEventData eventData, InterceptionResult<int> result)
    {
        var (db, done) = ((CartDb)eventData.Context, new HashSet<Row>());
        while (Due() is { Count: > 0 } due)
        {
            foreach (var (row, state) in due)
            {
                // A row that an earlier rule has changed waits for the next pass.
                if (db.Entry(row).State == state && done.Add(row))
                {
                    rules.Apply(db, row, state);
                }
            }
        }

        return result;

        List<(Row Row, EntityState State)> Due() =>
        [
            .. from entry in db.ChangeTracker.Entries<Row>()
               where !done.Contains(entry.Entity)
               orderby Array.IndexOf(Order, entry.State)
               select (entry.Entity, entry.State),
        ];
    }

    public override ValueTask<InterceptionResult<int>> SavingChangesAsync(
        DbContextEventData eventData, InterceptionResult<int> result, CancellationToken cancellationToken = default) =>
        new(SavingChanges(eventData, result));
}
