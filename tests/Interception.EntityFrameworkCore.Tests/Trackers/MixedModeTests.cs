using Interception.EntityFrameworkCore.Tests.Trackers.Entities;
using Interception.EntityFrameworkCore.Tests.Trackers.Orders;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

/// <summary>Hooks of different modes in one save each keep to their own.</summary>
public abstract class MixedModeTests(TestDatabase database) : OrderTest(database)
{
    private readonly Queue<string> _queue = [];
    private readonly List<string> _calls = [];

    public sealed class OnSqlite() : MixedModeTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : MixedModeTests(new PostgreSqlDatabase());

    [Theory]
    [InlineData(FailedSave.Undo, FailedSave.Unspecified)]
    [InlineData(FailedSave.Unspecified, FailedSave.Undo)]
    public void Keep_hooks_run_first_and_the_others_in_their_order(FailedSave first, FailedSave second)
    {
        StartWith(Noting(first), Noting(second), Noting(FailedSave.Keep));
        AddOrder("a");
        AddOrder("b");
        Db.SaveChanges();
        Assert.Equal(["Keep a", "Keep b", $"{first} a", $"{first} b", $"{second} a", $"{second} b"], _calls);

        object Noting(FailedSave mode) => ModeTrackers.With(mode, ForOrders(order => _calls.Add($"{mode} {order.Name}")));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Guess_for_a_hook_with_no_mode_neither_repeats_nor_puts_back_the_others(bool isUndoLast)
    {
        var unspecified = new UnspecifiedTracker(ForOrders(_ => DrainToAudits(_queue)));
        var undo = new UndoTracker(ForUpdates(order =>
        {
            _calls.Add("undo");
            InsertAudit($"undo sql {order.Name}");
            AddAudit($"undo row {order.Name}");
            order.Revisions += order.Name == "first" ? 1 : 0;
        }));
        var keep = new KeepTracker(ForUpdates(order =>
        {
            _calls.Add("keep");
            InsertAudit($"keep sql {order.Name}");
        }));
        StartWith(isUndoLast ? [unspecified, undo, keep] : [undo, unspecified, keep]);
        var order = Stored(new Order { Name = "old" });
        using var transaction = Db.Database.BeginTransaction();
        order.Name = "first";
        _queue.Enqueue("drained");
        await SaveIntoConflictAndOverrule(isAsync: true);
        order.Name = "second";
        await Db.SaveChangesAsync();
        transaction.Commit();

        Assert.Equal(["drained", "keep sql first", "keep sql second", "undo row second", "undo sql second"], StoredAudits);
        Assert.Equal(["keep", "undo", "keep", "undo"], _calls);
        Assert.Equal(0, order.Revisions);
        Assert.NotEmpty(AllWarnings);
        Assert.All(AllWarnings, warning => Assert.Contains("UnspecifiedTracker.Run", warning));
    }

    [Fact]
    public async Task Row_that_is_put_back_gets_the_hooks_of_the_other_modes_once()
    {
        StartWith(
            new UndoTracker(change => (change.Entity as Audit)?.Text += " stamped"),
            new UnspecifiedTracker(ForOrders(_ => DrainToAudits(_queue))));
        Stored(new Order { Name = "old" }).Name = "new";
        _queue.Enqueue("a");
        await SaveIntoConflictAndOverrule(isAsync: false);
        _queue.Enqueue("b");
        Db.SaveChanges();
        Assert.Equal(["a stamped", "b stamped"], StoredAudits);
    }

    [Fact]
    public async Task Keep_hook_of_an_entity_that_an_Undo_hook_has_changed_keeps_its_work()
    {
        var line = new Line { Name = "pen" };
        StartWith(
            new UndoTracker(ForUpdates(_ => line.Name += "+")),
            new KeepTracker(change => DrainToAudits(change.Entity is Line ? _queue : [])));
        Stored(new Order { Name = "old", Lines = { line } }).Name = "new";
        _queue.Enqueue("drained");
        await SaveIntoConflictAndOverrule(isAsync: false);
        Assert.Equal("pen", line.Name);
        Db.SaveChanges();
        Assert.Equal(["drained", "pen+"], StoredAudits.Concat(Database.Column("select Name from Line")));
        Assert.Empty(AllWarnings);
    }

    [Fact]
    public async Task SQL_of_a_Keep_hook_for_another_Keep_hooks_row_stays_beside_an_Undo_hook()
    {
        StartWith(
            new UndoTracker(ForUpdates(order => order.Revisions++)),
            new KeepTracker(ForOrders(_ => DrainToAudits(_queue)) + (change =>
            {
                if (change.Entity is Audit audit)
                {
                    InsertAudit($"sql {audit.Text} {Db.ChangeTracker.Entries<Order>().Single().Entity.Name}");
                }
            })));
        var order = Stored(new Order { Name = "old" });
        using var transaction = Db.Database.BeginTransaction();
        order.Name = "first";
        _queue.Enqueue("row");
        await SaveIntoConflictAndOverrule(isAsync: false);
        order.Name = "second";
        Db.SaveChanges();
        transaction.Commit();
        Assert.Equal(["row", "sql row first", "sql row second"], StoredAudits);
    }

    [Fact]
    public async Task Kept_row_that_belongs_to_an_undone_row_goes_with_it_and_is_told()
    {
        StartWith(
            new UndoTracker(ForUpdates(_ => Add("ann"))),
            new KeepTracker(change => (change.Entity as User)?.Notes.Add(new() { Name = "welcome" })));
        Stored(new Order { Name = "old" }).Name = "new";
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.SaveChanges();
        Assert.Equal(["ann", "welcome"], StoredNames.Concat(Database.Column("select Name from Note")));
        Assert.Contains("added a row of Note", Assert.Single(AllWarnings));
    }

    [Fact]
    public async Task Cascade_of_an_undone_delete_is_taken_back_although_a_Keep_hook_ran_last()
    {
        var user = new User { Name = "ann", Notes = { new() { Name = "memo" } } };
        StartWith(new UndoTracker(ForUpdates(order => Db.RemoveRange(order.Name == "first" ? [user] : []))), new KeepTracker(_ => { }));
        Db.ChangeTracker.CascadeDeleteTiming = CascadeTiming.OnSaveChanges;
        Stored(user);
        var order = Stored(new Order { Name = "old" });
        order.Name = "first";
        await SaveIntoConflictAndOverrule(isAsync: false);
        order.Name = "second";
        Db.SaveChanges();
        Assert.Equal(["ann", "memo"], StoredNames.Concat(Database.Column("select Name from Note")));
    }

    [Fact]
    public void Hooks_of_two_modes_that_feed_each_other_are_stopped()
    {
        StartWith(new UndoTracker(ForOrders(_ => AddAudit("more"))), new KeepTracker(change => _ = change.Entity is Audit ? AddOrder("more") : null));
        AddOrder("first");
        Assert.Contains("after 16 rounds", Assert.Throws<InvalidOperationException>(() => Db.SaveChanges()).Message);
    }

    private static Action<EntityChange> ForUpdates(Action<Order> action) => change =>
    {
        if (change is { Event: EntityEvent.Update, Entity: Order order })
        {
            action(order);
        }
    };
}
