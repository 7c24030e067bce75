using Interception.EntityFrameworkCore.Tests.Trackers.Entities;
using Interception.EntityFrameworkCore.Tests.Trackers.Orders;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Storage;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

/// <summary>What a Pre hook with no mode did for a save that failed, and does not do again, is saved with the change that it was for.</summary>
public abstract class OnceOnlyHookTests : OrderTest
{
    private readonly Queue<string> _events = [];
    private readonly HashSet<Order> _seen = [];

    protected OnceOnlyHookTests(TestDatabase database)
        : base(database) => StartWithOrders();

    public sealed class OnSqlite() : OnceOnlyHookTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : OnceOnlyHookTests(new PostgreSqlDatabase());

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 1)]
    [InlineData(false, 3)]
    [InlineData(true, 3)]
    public async Task Row_of_a_hook_that_remembers_its_run_is_saved_once(bool isAsync, int conflicts)
    {
        Renamed("new");
        Script.Pre = Once(changed => AddAudit(changed.Name));
        for (var i = 0; i < conflicts; i++)
        {
            await SaveIntoConflictAndOverrule(isAsync);
        }

        await Save(isAsync);
        Assert.Equal(["new"], StoredAudits);
        Assert.Contains(Warnings, warning => warning.Contains("ScriptedTracker.Before") && warning.Contains("put back"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Events_that_a_hook_drains_from_a_service_are_each_saved_once(bool isAsync)
    {
        var order = Renamed("new");
        Script.Pre = ForOrders(_ => Drain());
        foreach (var happened in new[] { "a", "b", "c" })
        {
            _events.Enqueue(happened);
            order.Name += "+";
            await SaveIntoConflictAndOverrule(isAsync);
        }

        _events.Enqueue("d");
        await Save(isAsync);
        Assert.Equal(["a", "b", "c", "d"], StoredAudits);
    }

    [Fact]
    public async Task Hook_may_both_drain_events_and_add_a_row_at_each_run()
    {
        var order = Renamed("new");
        Script.Pre = ForOrders(changed =>
        {
            Drain();
            AddAudit($"revision {++changed.Revisions}");
        });
        foreach (var happened in new[] { "a", "b" })
        {
            _events.Enqueue(happened);
            await SaveIntoConflictAndOverrule(isAsync: false);
        }

        Db.SaveChanges();
        Assert.Equal(["a", "b", "revision 1"], StoredAudits);
    }

    [Fact]
    public async Task Row_that_differs_at_each_run_is_saved_once_with_its_SQL_and_without_a_warning()
    {
        Renamed("new");
        var last = "";
        Script.Pre = ForOrders(_ =>
        {
            InsertAudit("sql");
            AddAudit(last = $"row {Guid.NewGuid()}");
        });
        using var transaction = Db.Database.BeginTransaction();
        await SaveIntoConflictAndOverrule(isAsync: false);
        await SaveIntoConflictAndOverrule(isAsync: true);
        Db.SaveChanges();
        transaction.Commit();
        Assert.Equal([last, "sql"], StoredAudits);
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task SQL_that_a_hook_runs_once_in_the_callers_transaction_takes_effect_once(bool isAsync)
    {
        Renamed("new");
        Script.Pre = ForOrders(_ =>
        {
            while (_events.TryDequeue(out var happened))
            {
                InsertAudit(happened);
            }
        });
        Script.Pre += Once(_ =>
        {
            Db.Set<Order>().ExecuteUpdate(set => set.SetProperty(order => order.Revisions, order => order.Revisions + 1));
            Db.Database.ExecuteSqlRaw(TestDatabase.Quote("insert into Audit (Text) values ('{{}}')"));
        });
        using var transaction = Db.Database.BeginTransaction();
        foreach (var happened in new[] { "a", "b" })
        {
            _events.Enqueue(happened);
            await SaveIntoConflictAndOverrule(isAsync);
        }

        await Save(isAsync);
        transaction.Commit();
        Assert.Equal(["a", "b", "{}"], StoredAudits.Order(StringComparer.Ordinal));
        Assert.Equal(["1"], Database.Column("select Revisions from Order"));
    }

    [Fact]
    public async Task Value_that_a_hook_cannot_make_twice_is_not_dropped_in_silence()
    {
        Renamed("new");
        Script.Pre = ForOrders(changed => changed.Revisions += _events.TryDequeue(out var amount) ? amount.Length : 0);
        _events.Enqueue("a");
        await SaveIntoConflictAndOverrule(isAsync: false);
        _events.Enqueue("bb");
        Db.SaveChanges();
        Assert.Contains(Warnings, warning => warning.Contains("Order.Revisions") && warning.Contains("not saved"));
    }

    [Fact]
    public async Task Row_with_a_key_of_the_hooks_choice_is_saved_once_while_change_detection_is_off()
    {
        Renamed("new");
        Db.ChangeTracker.DetectChanges();
        Db.ChangeTracker.AutoDetectChangesEnabled = false;
        Script.Pre = Once(_ => Db.Add(new User { Id = 7, Name = "ann", Notes = { new() { Name = "memo" } } }));
        await SaveIntoConflictAndOverrule(isAsync: false);
        await SaveIntoConflictAndOverrule(isAsync: true);
        Db.SaveChanges();
        Assert.Equal(["7"], Database.Column("select UserId from Note"));
    }

    [Fact]
    public async Task Stub_that_a_hook_attaches_once_writes_only_what_the_hook_has_set()
    {
        var courier = Db.Add(new Courier { Name = "post" }).Entity;
        var user = Stored(new User { Name = "ann" });
        Db.ChangeTracker.Clear();
        Renamed("new");
        Script.Pre = Once(_ =>
        {
            Db.Attach(new User { Id = user.Id }).Entity.Visits = 1;
            Db.Remove(new Courier { Id = courier.Id });
        });
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.SaveChanges();
        Assert.Equal(["ann 1"], Database.Column("select Name || ' ' || Visits from User union all select Name from Courier"));
    }

    [Fact]
    public async Task Hook_that_repeats_its_work_runs_once_for_each_attempt()
    {
        Renamed("new");
        Script.Pre = ForOrders(changed => AddAudit(changed.Name));
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.SaveChanges();
        Assert.Equal(2, NewNotes().Count(note => note == "pre Update new"));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task Strategy_that_repeats_an_unaccepted_save_leaves_each_row_once(bool isAsync, bool isInsert)
    {
        var order = isInsert ? AddOrder("new") : Renamed("new");
        Script.Pre = Once(changed => changed.Lines.Add(new() { Name = "fee" })) + ForOrders(_ => Drain());
        var attempt = 0;
        await new Repeating(Db).ExecuteAsync(async () =>
        {
            _events.Enqueue($"event {++attempt}");
            using var transaction = Db.Database.BeginTransaction();
            _ = isAsync ? await Db.SaveChangesAsync(acceptAllChangesOnSuccess: false) : Db.SaveChanges(acceptAllChangesOnSuccess: false);
            if (attempt < 3)
            {
                throw new TimeoutException();
            }

            transaction.Commit();
        });
        Db.ChangeTracker.AcceptAllChanges();
        Assert.Equal(0, Db.SaveChanges());
        Assert.Equal(["event 1", "event 2", "event 3"], StoredAudits);
        Assert.Equal([$"{order.Id}"], Database.Column("select OrderId from Line"));
    }

    [Fact]
    public void Events_outlive_attempts_that_a_hook_refuses()
    {
        Renamed("new");
        Script.Pre = ForOrders(_ => Drain()) + (_ => throw new FormatException());
        foreach (var happened in new[] { "a", "b" })
        {
            _events.Enqueue(happened);
            Assert.Throws<FormatException>(() => Db.SaveChanges());
        }

        Script.Pre = ForOrders(_ => Drain());
        Db.SaveChanges();
        Assert.Equal(["a", "b"], StoredAudits);
        Assert.Equal(2, NewNotes().Count(note => note == "pre Insert Audit"));
    }

    [Theory]
    [MemberData(nameof(OrderEdits.All), MemberType = typeof(OrderEdits))]
    public async Task Change_made_once_to_an_updated_entity_is_saved(string edit)
    {
        Stored(FullOrder("old")).Name = "new";
        Script.Pre = Once(changed => OrderEdits.Apply(edit, changed));
        await SaveIntoConflictAndOverrule(isAsync: false);
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.SaveChanges();
        Assert.Equal(Describe(OrderEdits.Apply(edit, FullOrder("new"))), DescribeStored("new"));
    }

    [Theory]
    [MemberData(nameof(OrderEdits.All), MemberType = typeof(OrderEdits))]
    public void Change_made_once_to_a_new_entity_is_saved(string edit)
    {
        Stored(new Order { Name = "taken" });
        Script.Pre = Once(changed => OrderEdits.Apply(edit, changed));
        var order = Db.Add(FullOrder("taken")).Entity;
        Assert.Throws<DbUpdateException>(() => Db.SaveChanges());
        Assert.Throws<DbUpdateException>(() => Db.SaveChanges());
        order.Name = "new";
        Db.SaveChanges();
        Assert.Equal(Describe(OrderEdits.Apply(edit, FullOrder("new"))), DescribeStored("new"));
    }

    [Fact]
    public async Task Graph_that_a_hook_adds_once_is_saved_whole_and_gets_its_own_hooks_once()
    {
        Renamed("new");
        var copy = FullOrder("copy");
        _seen.Add(copy);
        Script.Pre = Once(_ => Db.Add(copy)) + ForOrders(changed => AddAudit($"{changed.Name} {++changed.Revisions}"));
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.SaveChanges();
        Assert.Equal(Describe(OrderEdits.Apply("number", FullOrder("copy"))), DescribeStored("copy"));
        Assert.Equal(["copy 1", "new 1"], StoredAudits);
    }

    [Fact]
    public async Task Row_that_the_caller_adds_again_itself_is_saved_once()
    {
        Renamed("new");
        var row = new Audit { Text = "row" };
        Script.Pre = Once(_ => Db.Add(row));
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.Add(row);
        Db.SaveChanges();
        Assert.Equal(["row"], StoredAudits);
    }

    [Fact]
    public async Task Of_rows_that_cannot_be_told_apart_none_is_lost()
    {
        var order = Renamed("new");
        Script.Pre = ForOrders(_ => Drain()) + ForOrders(changed => AddAudit(changed.Name));
        _events.Enqueue("event");
        await SaveIntoConflictAndOverrule(isAsync: false);
        order.Name = "merged";
        Db.SaveChanges();
        Assert.Equal(["event", "merged", "new"], StoredAudits);
        Assert.Contains(Warnings, warning => warning.Contains("put back"));
    }

    [Fact]
    public void Generated_values_of_a_row_from_an_unaccepted_save_are_generated_anew()
    {
        Renamed("new");
        var copy = new Order { Name = "copy", Lines = { new() { Name = "pen" } } };
        _seen.Add(copy);
        Script.Pre = Once(_ => Db.Add(copy));
        using (Db.Database.BeginTransaction())
        {
            Db.SaveChanges(acceptAllChangesOnSuccess: false);
        }

        using (var scope = Container.BeginLifetimeScope())
        {
            var other = new Order { Name = "other" };
            _seen.Add(other);
            scope.Resolve<ModelContext>().Add(other).Context.SaveChanges();
        }

        Db.SaveChanges();
        Assert.Equal(["copy", "new", "other"], StoredOrders);
        Assert.Equal([$"{copy.Id}"], Database.Column("select OrderId from Line"));
    }

    [Fact]
    public async Task Later_hook_sees_the_value_that_was_hashed_once()
    {
        Renamed("secret");
        Script.Pre = Once(changed => changed.Name = $"hash {changed.Name.Length}") + ForOrders(changed => AddAudit(changed.Name));
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.SaveChanges();
        Assert.Equal(["hash 6", "hash 6"], StoredOrders.Concat(StoredAudits));
    }

    [Fact]
    public async Task Value_that_the_caller_has_set_since_stays()
    {
        var order = Renamed("new");
        Script.Pre = Once(changed => changed.Revisions = 1);
        await SaveIntoConflictAndOverrule(isAsync: false);
        order.Revisions = 7;
        Db.SaveChanges();
        Assert.Equal(["7"], Database.Column("select Revisions from Order"));
    }

    [Fact]
    public async Task Hook_that_derives_values_and_rows_from_its_entity_has_the_last_word()
    {
        var order = Renamed("express");
        Script.Pre = ForOrders(changed =>
        {
            changed.Revisions = changed.Name == "express" ? 5 : 0;
            changed.Lines.Clear();
            changed.Lines.AddRange(changed.Name == "express" ? [new() { Name = "fee" }] : []);
        });
        await SaveIntoConflictAndOverrule(isAsync: false);
        order.Name = "plain";
        Db.SaveChanges();
        Assert.Equal(["0"], Database.Column("select Revisions from Order union all select Id from Line"));
    }

    [Fact]
    public async Task Delete_that_was_called_off_once_stays_called_off()
    {
        Db.ChangeTracker.CascadeDeleteTiming = CascadeTiming.OnSaveChanges;
        Db.Remove(Stored(FullOrder("old")));
        Script.Pre = Once(order => (Db.Entry(order).State, order.Revisions) = (EntityState.Modified, 1));
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.SaveChanges();
        Assert.Equal(Describe(OrderEdits.Apply("number", FullOrder("old"))), DescribeStored("old"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Only_the_rows_of_the_change_that_the_caller_gives_up_go(bool reloads)
    {
        var (kept, givenUp) = (Stored(new Order { Name = "a" }), Stored(new Order { Name = "b", Box = new() }));
        (kept.Name, givenUp.Name) = ("kept", "given up");
        Script.Pre = Once(changed =>
        {
            AddAudit(changed.Name);
            changed.Lines.Add(new() { Name = changed.Name });
        });
        await SaveIntoConflictAndOverrule(isAsync: false);
        if (reloads)
        {
            Reload(givenUp);
            givenUp.Priority++;
        }
        else
        {
            Db.Entry(givenUp).State = EntityState.Detached;
        }

        Db.SaveChanges();
        Assert.Equal(["kept", "kept"], StoredAudits.Concat(Database.Column("select Name from Line")));
        Assert.Contains(Warnings, warning => warning.Contains("ScriptedTracker.Before") && warning.Contains("not saved"));
    }

    [Fact]
    public async Task Row_is_saved_when_the_caller_reloads_and_makes_its_change_again()
    {
        var order = Renamed("new");
        Script.Pre = Once(changed => AddAudit(changed.Name));
        await SaveIntoConflictAndOverrule(isAsync: false);
        Reload(order);
        order.Name = "new";
        Db.SaveChanges();
        Assert.Equal(["new"], StoredAudits);
    }

    [Fact]
    public async Task No_row_is_saved_for_a_change_that_the_other_writer_has_made_too()
    {
        var order = Renamed("new");
        Script.Pre = change =>
        {
            if (change.Entity is Order && change.Properties.Any(name => name is { Name: "Name", OldValue: "old" }))
            {
                AddAudit("renamed");
            }
        };
        Database.Execute("update Order set Name = 'new'");
        await SaveIntoConflictAndOverrule(isAsync: false);
        Db.Entry(order).Property(changed => changed.Name).OriginalValue = "new";
        Db.SaveChanges();
        Assert.Empty(StoredAudits);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Row_that_the_other_writer_has_added_too_is_not_put_back(bool isAsync)
    {
        Stored(new Order { Name = "other" });
        Script.Pre = change =>
        {
            if (change.Entity is Order && !Db.Set<User>().Any(user => user.Name == "ann"))
            {
                Add("ann");
                using var scope = Container.BeginLifetimeScope();
                scope.Resolve<ModelContext>().Add(new User { Name = "ann" }).Context.SaveChanges();
            }
        };
        AddOrder("new");
        await Assert.ThrowsAsync<DbUpdateException>(() => Save(isAsync));
        await Save(isAsync);
        Assert.Equal(["ann", "new", "other"], StoredNames.Concat(StoredOrders));
    }

    private Order Renamed(string name)
    {
        var order = Stored(new Order { Name = "old", Box = new() });
        order.Name = name;
        return order;
    }

    private Action<EntityChange> Once(Action<Order> action) => ForOrders(order =>
    {
        if (_seen.Add(order))
        {
            action(order);
        }
    });

    private void Drain() => DrainToAudits(_events);

    private sealed class Repeating(DbContext context) : ExecutionStrategy(context, maxRetryCount: 3, TimeSpan.Zero)
    {
        protected override bool ShouldRetryOn(Exception exception) => exception is TimeoutException;
    }
}
