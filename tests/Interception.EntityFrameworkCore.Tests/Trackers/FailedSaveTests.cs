using System.Collections.ObjectModel;
using Interception.EntityFrameworkCore.Tests.Trackers.Entities;
using Interception.EntityFrameworkCore.Tests.Trackers.Orders;
using Microsoft.EntityFrameworkCore.Storage;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

/// <summary>What the save after a failed one writes, for a hook of each mode on its own.</summary>
public abstract class FailedSaveTests(TestDatabase database) : OrderTest(database)
{
    private readonly Queue<string> _queue = [];

    public sealed class OnSqlite() : FailedSaveTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : FailedSaveTests(new PostgreSqlDatabase());

    [Fact]
    public void Kept_event_is_saved_with_the_line_after_its_root_is_reloaded()
    {
        StartWith(new KeepTracker(ForOrders(order => DrainToAudits(order.Events))));
        var order = Stored(new Order { Name = "old", Box = new(), Lines = { new() { Name = "pen" } } });
        (order.Name, order.Lines[0].Name) = ("new", "ink");
        order.Events.Enqueue("line changed");
        SaveIntoConflict();
        Reload(order);
        Db.SaveChanges();
        Assert.Equal(["ink", "line changed"], Database.Column("select Name from Line").Concat(StoredAudits));
    }

    [Fact]
    public async Task Kept_events_of_a_shared_queue_outlive_the_entity_whose_hook_drained_them()
    {
        var trail = new AuditTrail();
        StartWith(new AuditTracker(trail));
        var (first, second) = (Stored(new Order { Name = "a", Box = new() }), Stored(new Order { Name = "b" }));
        (first.Name, second.Name) = ("first", "second");
        trail.Pending.Enqueue("first's");
        trail.Pending.Enqueue("second's");
        await SaveIntoConflictAndOverrule(isAsync: true);
        Reload(first);
        await Db.SaveChangesAsync();
        Assert.Equal(["first's", "second's"], StoredAudits);
        Assert.Empty(AllWarnings);
    }

    [Fact]
    public async Task Kept_amounts_add_up()
    {
        var amounts = new Queue<int>();
        StartWith(new KeepTracker(ForOrders(order => order.Revisions += amounts.TryDequeue(out var amount) ? amount : 0)));
        Stored(new Order { Name = "old" }).Name = "new";
        amounts.Enqueue(5);
        await SaveIntoConflictAndOverrule(isAsync: false);
        amounts.Enqueue(7);
        Db.SaveChanges();
        Assert.Equal(["12"], Database.Column("select Revisions from Order"));
    }

    [Fact]
    public async Task Kept_events_that_are_equal_are_both_saved()
    {
        StartWith(new KeepTracker(ForOrders(_ => DrainToAudits(_queue))));
        Stored(new Order { Name = "old" }).Name = "new";
        _queue.Enqueue("viewed");
        await SaveIntoConflictAndOverrule(isAsync: false);
        _queue.Enqueue("viewed");
        Db.SaveChanges();
        Assert.Equal(["viewed", "viewed"], StoredAudits);
    }

    [Theory]
    [InlineData(FailedSave.Keep, "first second")]
    [InlineData(FailedSave.Undo, "second")]
    public async Task Write_past_the_context_in_the_callers_transaction_follows_the_mode(FailedSave mode, string stored)
    {
        StartWith(ModeTrackers.With(mode, ForOrders(_ => WriteQueueWithAdoNet())));
        Stored(new Order { Name = "old" }).Name = "new";
        using var transaction = Db.Database.BeginTransaction();
        _queue.Enqueue("first");
        await SaveIntoConflictAndOverrule(isAsync: false);
        _queue.Enqueue("second");
        Db.SaveChanges();
        transaction.Commit();
        Assert.Equal(stored.Split(' '), StoredAudits);
        Assert.Empty(AllWarnings);
    }

    [Theory]
    [InlineData(FailedSave.Keep, false)]
    [InlineData(FailedSave.Undo, true)]
    public void Only_work_that_may_be_taken_back_costs_a_snapshot(FailedSave mode, bool isRead)
    {
        StartWith(ModeTrackers.With(mode, ForOrders(order => order.Revisions++)));
        var items = new WatchedList();
        Stored(new Order { Name = "new", Unmapped = new Collection<int>(items) });
        Assert.Equal(isRead, items.IsRead);
    }

    [Fact]
    public async Task Undone_row_does_not_come_back_once_its_condition_is_false()
    {
        StartWith(new UndoTracker(ForOrders(order => DrainToAudits(new(order.Revisions > 100 ? ["large"] : [])))));
        var order = Stored(new Order { Name = "old" });
        order.Revisions = 150;
        await SaveIntoConflictAndOverrule(isAsync: false);
        order.Revisions = 50;
        Db.SaveChanges();
        Assert.Empty(StoredAudits);
        Assert.Empty(AllWarnings);
    }

    [Theory]
    [InlineData(FailedSave.Keep)]
    [InlineData(FailedSave.Undo)]
    public async Task Statement_outside_a_transaction_runs_once_for_each_save(FailedSave mode)
    {
        StartWith(ModeTrackers.With(mode, ForOrders(_ =>
        {
            Db.Set<Order>().ExecuteUpdate(set => set.SetProperty(order => order.Revisions, order => order.Revisions + 1));
            DrainToAudits(_queue);
        })));
        Stored(new Order { Name = "old" }).Name = "new";
        _queue.Enqueue("once");
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.SaveChanges();
        Assert.Equal(["2"], Database.Column("select Revisions from Order"));
    }

    [Theory]
    [InlineData(FailedSave.Keep, false)]
    [InlineData(FailedSave.Undo, false)]
    [InlineData(FailedSave.Undo, true)]
    [InlineData(FailedSave.Unspecified, false)]
    public async Task Version_that_a_hook_counts_up_passes_the_other_writers(FailedSave mode, bool isSoftDelete)
    {
        StartWith(ModeTrackers.With(mode, change =>
        {
            if (change is { Entity: Order order } && change.Event == (isSoftDelete ? EntityEvent.Delete : EntityEvent.Update))
            {
                Db.Entry(order).State = EntityState.Modified;
                order.Version++;
            }
        }));
        var order = Stored(new Order { Name = "old" });
        Db.Entry(order).State = isSoftDelete ? EntityState.Deleted : EntityState.Modified;
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.SaveChanges();
        Assert.Equal(["2"], Database.Column("select Version from Order"));
    }

    [Theory]
    [InlineData("nothing", 11)]
    [InlineData("takes the originals", 21)]
    [InlineData("reloads, and sets the old value", 11)]
    public void Token_that_is_data_is_changed_once(string caller, int jobs)
    {
        var courier = new Courier { Jobs = 10 };
        StartWith(new UndoTracker(change => courier.Jobs += change is { Entity: Order, Event: EntityEvent.Update } ? 1 : 0));
        var order = Stored(new Order { Name = "old", Courier = courier });
        Stored(new Order { Name = "taken" });
        order.Name = "taken";
        Assert.Throws<DbUpdateException>(() => Db.SaveChanges());
        if (caller != "nothing")
        {
            Database.Execute("update Courier set Jobs = 20");
            Db.Entry(courier).OriginalValues.SetValues(Db.Entry(courier).GetDatabaseValues());
        }

        if (caller == "reloads, and sets the old value")
        {
            Db.Entry(courier).Reload();
            courier.Jobs = 10;
        }

        order.Name = "new";
        Db.SaveChanges();
        Assert.Equal([$"{jobs}"], Database.Column("select Jobs from Courier"));
    }

    [Fact]
    public async Task Hook_with_no_mode_is_named_once_when_its_work_is_first_taken_back()
    {
        var isBusy = false;
        StartWith(new UnspecifiedTracker(ForOrders(order => order.Revisions += isBusy ? 1 : 0)));
        Stored(new Order { Name = "old" }).Name = "new";
        await SaveIntoConflictAndOverrule(isAsync: false);
        Assert.Empty(AllWarnings);

        isBusy = true;
        await SaveIntoConflictAndOverrule(isAsync: false);
        var warning = Assert.Single(AllWarnings);
        Assert.All(["UnspecifiedTracker.Run", "FailedSave.Undo", "FailedSave.Keep"], part => Assert.Contains(part, warning));

        await SaveIntoConflictAndOverrule(isAsync: false);
        Assert.Single(AllWarnings);
    }

    [Fact]
    public void Hook_with_no_mode_is_named_when_a_rollback_may_have_undone_its_own_writes()
    {
        StartWith(new UnspecifiedTracker(ForOrders(_ => WriteQueueWithAdoNet())));
        Stored(new Order { Name = "old" }).Name = "new";
        using var transaction = Db.Database.BeginTransaction();
        _queue.Enqueue("lost");
        SaveIntoConflict();
        Assert.Contains("UnspecifiedTracker.Run", Assert.Single(ModeWarnings));
    }

    private void SaveIntoConflict()
    {
        CauseConflict();
        Assert.Throws<DbUpdateConcurrencyException>(() => Db.SaveChanges());
    }

    private void WriteQueueWithAdoNet()
    {
        while (_queue.TryDequeue(out var text))
        {
            using var command = Db.Database.GetDbConnection().CreateCommand();
            command.Transaction = Db.Database.CurrentTransaction.GetDbTransaction();
            command.CommandText = TestDatabase.Quote($"insert into Audit (Text) values ('{text}')");
            command.ExecuteNonQuery();
        }
    }

    private sealed class WatchedList : List<int>, ICollection<int>
    {
        public bool IsRead { get; private set; }

        int ICollection<int>.Count
        {
            get
            {
                IsRead = true;
                return Count;
            }
        }
    }

    public sealed class AuditTrail
    {
        public Queue<string> Pending { get; } = [];
    }

    // begin-snippet: ef-keep
    [EventTrackerFor<Order>]
    public sealed class AuditTracker(AuditTrail trail)
    {
        [Pre(EntityEvent.Save, OnFailedSave = FailedSave.Keep)]
        public void Drain(EntityChange change)
        {
            while (trail.Pending.TryDequeue(out var text))
            {
                change.Context.Add(new Audit { Text = text });
            }
        }
    }
    // end-snippet
}
