using Interception.EntityFrameworkCore.Tests.Trackers.Entities;
using Interception.EntityFrameworkCore.Tests.Trackers.Orders;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

/// <summary>What Pre hooks with no mode, or with Undo, did for a save that failed is taken back, so that the next attempt does it once.</summary>
public abstract class RetryTests(TestDatabase database) : OrderTest(database)
{
    public sealed class OnSqlite() : RetryTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : RetryTests(new PostgreSqlDatabase());

    public sealed class UnderUndo() : RetryTests(new SqliteDatabase())
    {
        protected override Type ScriptedTrackerType => typeof(UndoingTracker);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Outbox_row_is_saved_once_after_a_conflict(bool isAsync)
    {
        StartWithOrders();
        var order = Stored(new Order { Name = "old" });
        Script.Pre = ForOrders(changed => AddAudit(changed.Name));
        order.Name = "new";
        await SaveIntoConflictAndOverrule(isAsync);
        order.Name = "merged";
        await Save(isAsync);
        Assert.Equal(["merged"], StoredAudits);
    }

    [Fact]
    public void Outbox_row_goes_when_the_caller_gives_up_its_change()
    {
        StartWithOrders();

        // EF cannot reload an entity whose optional complex value is null.
        var order = Stored(new Order { Name = "old", Box = new() });
        Script.Pre = ForOrders(changed => AddAudit(changed.Name));
        order.Name = "new";
        CauseConflict();
        Assert.Throws<DbUpdateConcurrencyException>(() => Db.SaveChanges()).Entries.Single().Reload();
        Assert.Equal(0, Db.SaveChanges());
    }

    [Theory]
    [InlineData("refused by the database", false)]
    [InlineData("refused by the database", true)]
    [InlineData("refused by a hook", false)]
    [InlineData("refused by a hook", true)]
    [InlineData("refused by a later interceptor", false)]
    [InlineData("refused by a later interceptor", true)]
    [InlineData("translated by an earlier interceptor", false)]
    [InlineData("cancelled", true)]
    public async Task Hook_takes_effect_once_however_the_first_attempt_fails(string failure, bool isAsync)
    {
        var later = new Refusing();
        StartWithOrders(failure == "translated by an earlier interceptor" ? new Translating() : null, later);
        Stored(new Order { Name = "taken" });
        var isFirst = true;
        Script.Pre = ForOrders(order =>
        {
            order.Revisions++;
            order.Lines.Add(new() { Name = "fee" });
            AddAudit(order.Name);
            Assert.False(isFirst && failure == "refused by a hook");
        });
        later.IsOn = failure == "refused by a later interceptor";
        var order = AddOrder(failure is "refused by the database" or "translated by an earlier interceptor" ? "taken" : "first");
        await Assert.ThrowsAnyAsync<Exception>(() => failure == "cancelled" ? Db.SaveChangesAsync(new CancellationToken(canceled: true)) : Save(isAsync));

        (isFirst, later.IsOn, order.Name) = (false, false, "second");
        await Save(isAsync);
        Assert.Equal(["second"], StoredAudits);
        Assert.Equal(["fee"], Database.Column("select Name from Line"));
        Assert.Equal(["1"], Database.Column("select Revisions from Order where Name = 'second'"));
    }

    [Theory]
    [MemberData(nameof(OrderEdits.All), MemberType = typeof(OrderEdits))]
    public async Task Change_to_an_updated_entity_is_taken_back_and_made_once(string edit)
    {
        StartWithOrders();
        var order = Stored(FullOrder("old"));
        Script.Pre = ForOrders(changed => OrderEdits.Apply(edit, changed));
        order.Name = "new";
        await SaveIntoConflictAndOverrule(isAsync: false);
        Assert.Equal(Describe(FullOrder("new")), Describe(order));

        Db.SaveChanges();
        Assert.Equal(Describe(OrderEdits.Apply(edit, FullOrder("new"))), DescribeStored("new"));
        Assert.Empty(Warnings);
    }

    [Theory]
    [MemberData(nameof(OrderEdits.All), MemberType = typeof(OrderEdits))]
    public void Change_to_a_new_entity_is_taken_back_and_made_once(string edit)
    {
        StartWithOrders();
        Stored(new Order { Name = "taken" });
        Script.Pre = ForOrders(changed => OrderEdits.Apply(edit, changed));
        var order = Db.Add(FullOrder("taken")).Entity;
        Assert.Throws<DbUpdateException>(() => Db.SaveChanges());
        Assert.Equal(Describe(FullOrder("taken")), Describe(order));

        order.Name = "new";
        Db.SaveChanges();
        Assert.Equal(Describe(OrderEdits.Apply(edit, FullOrder("new"))), DescribeStored("new"));
        Assert.Empty(Warnings);
    }

    [Theory]
    [MemberData(nameof(OrderEdits.All), MemberType = typeof(OrderEdits))]
    public void Change_to_an_entity_outside_the_save_leaves_nothing_pending(string edit)
    {
        StartWithOrders();
        var order = Stored(FullOrder("other"));
        Script.Pre = _ => throw new FormatException(OrderEdits.Apply(edit, order).Name);
        var user = Add("ann");
        Assert.Throws<FormatException>(() => Db.SaveChanges());

        Db.Remove(user);
        Assert.Equal(Describe(FullOrder("other")), Describe(order));
        Assert.False(Db.ChangeTracker.HasChanges(), Db.ChangeTracker.DebugView.ShortView);
    }

    [Theory]
    [MemberData(nameof(OrderEdits.All), MemberType = typeof(OrderEdits))]
    public async Task Callers_own_change_is_kept(string edit)
    {
        StartWithOrders();
        var order = OrderEdits.Apply(edit, Stored(FullOrder("old")));
        Script.Pre = ForOrders(changed => changed.Name += "+");
        order.Name = "new";
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.SaveChanges();
        Assert.Equal(Describe(OrderEdits.Apply(edit, FullOrder("new+"))), DescribeStored("new+"));
    }

    [Fact]
    public async Task Events_that_a_hook_takes_from_its_entity_are_there_for_the_next_attempt()
    {
        StartWithOrders();
        var order = Stored(new Order { Name = "old" });
        Script.Pre = ForOrders(AuditEventsOf);
        order.Name = "new";
        order.Events.Enqueue("renamed");
        await SaveIntoConflictAndOverrule(isAsync: false);
        order.Events.Enqueue("retried");
        Db.SaveChanges();
        Assert.Equal(["renamed", "retried"], StoredAudits);
    }

    [Fact]
    public async Task Nested_item_that_the_caller_holds_is_still_the_entitys_after_a_failure()
    {
        StartWithOrders();
        var order = Stored(FullOrder("old"));
        var tag = order.Parcels[0].Tags[0];
        Script.Pre = ForOrders(changed => OrderEdits.Apply("complex item", changed));
        order.Name = "new";
        await SaveIntoConflictAndOverrule(isAsync: false);
        tag.Text += "+";
        Db.SaveChanges();
        Assert.Equal(Describe(OrderEdits.Apply("complex item", OrderEdits.Apply("nested complex item", FullOrder("new")))), DescribeStored("new"));
    }

    [Fact]
    public void Event_that_is_raised_again_before_a_late_undo_is_saved_again()
    {
        StartWithOrders();
        var order = Stored(new Order { Name = "old" });
        Script.Pre = ForOrders(AuditEventsOf);
        order.Name = "new";
        order.Events.Enqueue("renamed");
        using (Db.Database.BeginTransaction())
        {
            Db.SaveChanges(acceptAllChangesOnSuccess: false);
        }

        order.Events.Enqueue("renamed");
        Db.SaveChanges();
        Assert.Equal(["renamed", "renamed"], StoredAudits);
    }

    [Fact]
    public void Dictionary_entry_that_the_caller_sets_before_a_late_undo_stays()
    {
        StartWithOrders();
        var order = Stored(new Order { Name = "old", Counters = { ["saves"] = 0 } });
        Script.Pre = ForOrders(changed => AddAudit($"{++changed.Counters["saves"]}"));
        order.Name = "new";
        using (Db.Database.BeginTransaction())
        {
            Db.SaveChanges(acceptAllChangesOnSuccess: false);
        }

        order.Counters["saves"] = 10;
        Db.SaveChanges();
        Assert.Equal(["11"], StoredAudits);
    }

    [Fact]
    public void Undo_that_EF_refuses_is_logged_and_does_not_replace_the_error()
    {
        StartWithOrders();
        Stored(new Order { Name = "old" }).Name = "new";
        Script.Pre = ForOrders(changed =>
        {
            AddAudit("row");
            changed.Id++;
            throw new FormatException();
        });
        Assert.Throws<FormatException>(() => Db.SaveChanges());
        Assert.Contains(Container.Logs(), entry => entry.Exception is InvalidOperationException && entry.Message.Contains("could not be taken back"));
    }

    [Fact]
    public async Task Context_refuses_to_save_after_an_undo_that_stopped_halfway()
    {
        StartWithOrders();
        var order = Stored(new Order { Name = "old" });
        Db.ChangeTracker.StateChanging += (_, e) => _ = e.NewState == EntityState.Detached ? throw new InvalidOperationException("Nothing may leave.") : 0;
        Script.Pre = ForOrders(changed => AddAudit($"{++changed.Revisions}"));
        order.Name = "new";
        await SaveIntoConflictAndOverrule(isAsync: false);
        Script.Pre = null;
        Assert.Contains("only in part", Assert.Throws<InvalidOperationException>(() => Db.SaveChanges()).Message);

        Db.ChangeTracker.Clear();
        SaveAudit("next");
        Assert.Equal(["old", "next"], StoredOrders.Concat(StoredAudits));
    }

    [Fact]
    public async Task Entities_that_a_hook_loads_stay_and_are_changed_once()
    {
        StartWithOrders();
        Stored(FullOrder("old"));
        Db.ChangeTracker.Clear();
        Script.Pre = ForOrders(changed =>
        {
            Db.Entry(changed).Collection(order => order.Lines).Load();
            Db.Set<Courier>().Single().Jobs++;
        });
        Db.Set<Order>().Single().Name = "new";
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.SaveChanges();
        Assert.Equal(Describe(OrderEdits.Apply("principal", FullOrder("new"))), DescribeStored("new"));
    }

    [Fact]
    public async Task Entity_that_notifies_EF_of_its_changes_is_changed_once()
    {
        StartWithOrders();
        var meter = Db.Add(new Meter()).Entity;
        var order = Stored(new Order { Name = "old" });
        Script.Pre = _ => meter.Reading++;
        order.Name = "new";
        await SaveIntoConflictAndOverrule(isAsync: false);
        Assert.Equal(EntityState.Unchanged, Db.Entry(meter).State);
        Db.SaveChanges();
        Assert.Equal(["1"], Database.Column("select Reading from Meter"));
    }

    [Fact]
    public async Task Hook_takes_effect_once_while_change_detection_is_off()
    {
        StartWithOrders();
        var order = Stored(new Order { Name = "old" });
        Db.ChangeTracker.AutoDetectChangesEnabled = false;
        Script.Pre = ForOrders(_ => AddAudit($"{++Db.Entry(order).Property(changed => changed.Revisions).CurrentValue}"));
        Db.Entry(order).Property(changed => changed.Name).CurrentValue = "new";
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.SaveChanges();
        Assert.Equal(["1"], StoredAudits);
    }

    [Fact]
    public void Key_that_a_hook_has_assigned_still_links_the_dependents()
    {
        StartWithOrders();
        Stored(new Order { Name = "taken" });
        Script.Pre = ForOrders(added => added.Id = 100);
        var order = Db.Add(new Order { Name = "taken", Lines = { new() { Name = "pen" } } }).Entity;
        Assert.Throws<DbUpdateException>(() => Db.SaveChanges());
        order.Name = "new";
        Db.SaveChanges();
        Assert.Equal(["100"], Database.Column("select OrderId from Line"));
    }

    [Fact]
    public void Foreign_key_that_the_caller_has_set_outlives_the_principal_that_a_hook_added()
    {
        StartWithOrders();
        Stored(new Order { Name = "taken" });
        Script.Pre = ForOrders(added => Db.Add(new Courier { Id = added.CourierId.Value }));
        var order = Db.Add(new Order { Name = "taken", CourierId = 7 }).Entity;
        Assert.Throws<DbUpdateException>(() => Db.SaveChanges());
        order.Name = "new";
        Db.SaveChanges();
        Assert.Equal(["7"], Database.Column("select CourierId from Order where Name = 'new'"));
    }

    [Fact]
    public async Task Soft_delete_is_a_delete_again_for_the_next_attempt()
    {
        StartWithOrders();
        Db.ChangeTracker.CascadeDeleteTiming = CascadeTiming.OnSaveChanges;
        var order = Stored(FullOrder("old"));
        Script.Pre = change =>
        {
            if (change is { Event: EntityEvent.Delete, Entity: Order })
            {
                (Db.Entry(order).State, order.Revisions) = (EntityState.Modified, order.Revisions + 1);
                AddAudit("deleted");
            }
        };
        Db.Remove(order);
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.SaveChanges();
        Assert.Equal(["deleted"], StoredAudits);
        Assert.Equal(Describe(OrderEdits.Apply("number", FullOrder("old"))), DescribeStored("old"));
    }

    [Theory]
    [InlineData(CascadeTiming.Immediate)]
    [InlineData(CascadeTiming.OnSaveChanges)]
    public async Task Callers_orphans_and_cascades_are_still_deleted(CascadeTiming timing)
    {
        StartWithOrders();
        (Db.ChangeTracker.CascadeDeleteTiming, Db.ChangeTracker.DeleteOrphansTiming) = (timing, timing);
        var (kept, gone) = (Stored(FullOrder("kept")), Stored(FullOrder("gone")));
        Script.Pre = change => Db.AddRange(change.Entity is Line ? [new Audit { Text = "line" }] : []);
        kept.Lines.Clear();
        Db.Remove(gone);
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.SaveChanges();
        Assert.Empty(Database.Column("select Name from Line"));
        Assert.Equal(4, StoredAudits.Length);
    }

    [Fact]
    public void Entity_that_a_hook_took_out_of_a_failed_save_comes_back()
    {
        StartWithOrders();
        Script.Pre = ForOrders(order => throw new FormatException($"{Db.Remove(order).State}"));
        Db.Add(FullOrder("new"));
        Assert.Throws<FormatException>(() => Db.SaveChanges());
        Script.Pre = null;
        Db.SaveChanges();
        Assert.Equal(Describe(FullOrder("new")), DescribeStored("new"));
    }

    [Fact]
    public void Clearing_the_context_after_an_unreported_failure_harms_no_later_save()
    {
        var later = new Refusing { IsOn = true };
        StartWithOrders(later: later);
        Script.Pre = ForOrders(order => AddAudit(order.Name));
        AddOrder("first");
        Assert.Throws<FormatException>(() => Db.SaveChanges());

        Db.ChangeTracker.Clear();
        later.IsOn = false;
        AddOrder("second");
        Db.SaveChanges();
        Assert.Equal(["second", "second"], StoredOrders.Concat(StoredAudits));
    }

    private void AuditEventsOf(Order order) => DrainToAudits(order.Events);

    [EventTrackerFor<Entity>]
    public sealed class UndoingTracker(Script script)
    {
        [Pre(EntityEvent.Save | EntityEvent.Delete, OnFailedSave = FailedSave.Undo)]
        public void Before(EntityChange change) => script.Pre?.Invoke(change);
    }

    private sealed class Refusing : SaveChangesInterceptor
    {
        public bool IsOn { get; set; }

        public override InterceptionResult<int> SavingChanges(DbContextEventData eventData, InterceptionResult<int> result) =>
            IsOn ? throw new FormatException() : result;

        public override ValueTask<InterceptionResult<int>> SavingChangesAsync(
            DbContextEventData eventData, InterceptionResult<int> result, CancellationToken cancellationToken = default) =>
            new(SavingChanges(eventData, result));
    }

    private sealed class Translating : SaveChangesInterceptor
    {
        public override void SaveChangesFailed(DbContextErrorEventData eventData) => throw new FormatException();
    }
}
