using Interception.EntityFrameworkCore.Tests.Trackers.Entities;
using Interception.EntityFrameworkCore.Tests.Trackers.Orders;
using Microsoft.EntityFrameworkCore.Storage;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

/// <summary>Hooks under <c>SaveChanges(acceptAllChangesOnSuccess: false)</c>, which the caller accepts or repeats.</summary>
public abstract class UnacceptedSaveTests : OrderTest
{
    protected UnacceptedSaveTests(TestDatabase database)
        : base(database) => StartWithOrders();

    public sealed class OnSqlite() : UnacceptedSaveTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : UnacceptedSaveTests(new PostgreSqlDatabase());

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Post_hook_that_saves_writes_nothing_twice(bool isAsync)
    {
        Script.Post = change => _ = change.Entity is Line line ? Db.Add(new Audit { Text = $"{line.Id}" }).Context.SaveChanges() : 0;
        var order = Stored(new Order());
        var line = Db.Add(new Line { Name = "pen", OrderId = order.Id });
        _ = isAsync ? await Db.SaveChangesAsync(acceptAllChangesOnSuccess: false) : Db.SaveChanges(acceptAllChangesOnSuccess: false);
        Assert.Equal(["pre Insert pen", "post Insert pen", "pre Insert Audit", "post Insert Audit"], NewNotes());
        Assert.Equal(EntityState.Added, line.State);

        Db.ChangeTracker.AcceptAllChanges();
        Assert.Equal(0, Db.SaveChanges());
        Assert.Equal([$"{line.Entity.Id}"], StoredAudits);
        Assert.Equal(StoredAudits, Database.Column("select Id from Line"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Strategy_that_repeats_leaves_each_row_once(int failures)
    {
        var (changed, gone) = (Stored(FullOrder("old")), Stored(FullOrder("gone")));
        Script.Pre = ForOrders(order => AddAudit($"pre {order.Name}"));
        Script.Post = ForOrders(order =>
        {
            changed.Courier.Jobs++;
            SaveAudit($"post {order.Name}");
        });
        var added = Db.Add(FullOrder("added")).Entity;
        (changed.Name, changed.Version) = ("changed", 1);
        Db.Remove(gone);
        SaveInStrategy(failures);

        Assert.Equal(["added", "changed"], StoredOrders);
        Assert.Equal(["post added", "post changed", "post gone", "pre added", "pre changed", "pre gone"], StoredAudits);
        Assert.Equal(["3"], Database.Column("select sum(Jobs) from Courier"));
        Assert.Equal(Describe(FullOrder("added")), DescribeStored("added"));
        Assert.Equal([$"{added.Id} {added.Priority}"], Database.Column("select Id || ' ' || Priority from Order where Name = 'added'"));
        Assert.NotEmpty(added.Lines);
        Assert.All(added.Lines, line => Assert.Equal(added.Id, line.OrderId));
    }

    [Theory]
    [MemberData(nameof(OrderEdits.All), MemberType = typeof(OrderEdits))]
    public void Callers_change_is_written_by_the_repeat(string edit)
    {
        var order = Stored(FullOrder("old"));
        Script.Post = ForOrders(_ => SaveAudit("post"));
        OrderEdits.Apply(edit, order).Name = "new";
        SaveInStrategy(failures: 1);
        Assert.Equal(Describe(OrderEdits.Apply(edit, FullOrder("new"))), DescribeStored("new"));
        Assert.Equal(["post"], StoredAudits);
    }

    [Theory]
    [MemberData(nameof(OrderEdits.All), MemberType = typeof(OrderEdits))]
    public void Change_that_a_post_hook_saves_is_made_once(string edit)
    {
        Script.Post = change =>
        {
            if (change is { Event: EntityEvent.Insert, Entity: Order order })
            {
                OrderEdits.Apply(edit, order);
                Db.SaveChanges();
            }
        };
        Db.Add(FullOrder("new"));
        SaveInStrategy(failures: 1);
        Assert.Equal(Describe(OrderEdits.Apply(edit, FullOrder("new"))), DescribeStored("new"));
    }

    [Theory]
    [MemberData(nameof(OrderEdits.All), MemberType = typeof(OrderEdits))]
    public void Change_that_a_post_hook_saves_to_another_entity_is_made_once(string edit)
    {
        var order = Stored(FullOrder("other"));
        Script.Post = change =>
        {
            if (change.Entity is User)
            {
                OrderEdits.Apply(edit, order);
                Db.SaveChanges();
            }
        };
        Add("ann");
        SaveInStrategy(failures: 1);
        Assert.Equal(Describe(OrderEdits.Apply(edit, FullOrder("other"))), DescribeStored("other"));
    }

    [Fact]
    public void Entity_replaced_by_one_with_the_same_key_is_replaced_by_the_repeat()
    {
        var old = Stored(new Order { Name = "old", Parcels = FullOrder("").Parcels });
        Db.Remove(old);
        Db.Add(new Order { Id = old.Id, Name = "new", Priority = 1 });
        SaveInStrategy(failures: 1);
        Assert.Equal(["new"], StoredOrders);
        Assert.Equal(["post Insert new", "post Delete old"], NewNotes()[^2..]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Post_hook_may_clear_the_context(bool accepts)
    {
        Db.Remove(Stored(FullOrder("gone")));
        Script.Post = _ => Db.ChangeTracker.Clear();
        Db.Add(FullOrder("added"));
        Db.SaveChanges(accepts);
        Db.ChangeTracker.AcceptAllChanges();
        SaveAudit("next");
        Assert.Equal(["added", "next"], StoredOrders.Concat(StoredAudits));
        Assert.Empty(Reported);
    }

    [Fact]
    public void Repeat_tells_the_same_old_values()
    {
        var order = Stored(FullOrder("old"));
        List<string> seen = [];
        Script.Post = change => seen.AddRange(change.Properties.Select(property => $"{(property.OldValue as List<Parcel>)?[0].Weight ?? property.OldValue}"));
        (order.Name, order.Parcels[0].Weight) = ("new", 2);
        SaveInStrategy(failures: 1);
        Assert.Equal(["old", "1", "old", "1"], seen);
    }

    private void SaveInStrategy(int failures)
    {
        new Repeating(Db).Execute(() =>
        {
            using var transaction = Db.Database.BeginTransaction();
            Db.SaveChanges(acceptAllChangesOnSuccess: false);
            if (failures-- > 0)
            {
                throw new TimeoutException();
            }

            transaction.Commit();
        });
        Db.ChangeTracker.AcceptAllChanges();
        Assert.Empty(Reported);
        Assert.False(Db.ChangeTracker.HasChanges(), Db.ChangeTracker.DebugView.ShortView);
    }

    private sealed class Repeating(DbContext context) : ExecutionStrategy(context, maxRetryCount: 3, TimeSpan.Zero)
    {
        protected override bool ShouldRetryOn(Exception exception) => exception is TimeoutException;
    }
}
