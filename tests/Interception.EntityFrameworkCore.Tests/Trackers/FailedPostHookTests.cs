using Interception.EntityFrameworkCore.Tests.Trackers.Entities;
using Interception.EntityFrameworkCore.Tests.Trackers.Orders;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

/// <summary>What a Post hook that fails leaves in the context.</summary>
public abstract class FailedPostHookTests : OrderTest
{
    protected FailedPostHookTests(TestDatabase database)
        : base(database) => StartWithOrders();

    public sealed class OnSqlite() : FailedPostHookTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : FailedPostHookTests(new PostgreSqlDatabase());

    [Fact]
    public void Its_unsaved_changes_do_not_reach_the_next_save()
    {
        var other = Stored(FullOrder("other"));
        Db.Add(new Courier { Name = "unloaded" }).Context.SaveChanges();
        Db.Entry(Db.Set<Courier>().Single(courier => courier.Name == "unloaded")).State = EntityState.Detached;
        Script.Post = ForOrders(order =>
        {
            order.Revisions++;
            order.Lines.Add(new() { Name = "fee" });
            AddAudit("half done");
            Db.Set<Courier>().Single(courier => courier.Name == "unloaded").Jobs++;
            Db.Remove(other);
            throw new FormatException();
        });
        Stored(new Order { Name = "a" });
        Assert.Equal(0, Db.SaveChanges());
        Assert.Equal(Describe(FullOrder("other")), Describe(other));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Row_that_the_database_refused_fails_no_later_save(bool isSwallowed)
    {
        Script.Post = change =>
        {
            if (change.Entity is User)
            {
                Db.Add(FullOrder("taken"));
                _ = isSwallowed ? Record.Exception(() => Db.SaveChanges())?.HResult : Db.SaveChanges();
            }
        };
        Stored(new Order { Name = "taken" });
        Stored(new User { Name = "ann" });
        SaveAudit("next");
        Assert.Equal(["next"], StoredAudits);
        Assert.Empty(Database.Column("select Name from Line"));
    }

    [Fact]
    public void Update_that_met_a_conflict_fails_no_later_save()
    {
        var order = Stored(new Order { Name = "old" });
        CauseConflict();
        Script.Post = _ =>
        {
            order.Revisions++;
            Db.SaveChanges();
        };
        Stored(new User { Name = "ann" });
        Assert.IsType<DbUpdateConcurrencyException>(Assert.Single(Reported).InnerException);
        Assert.Equal(0, Db.SaveChanges());
    }

    [Fact]
    public void What_an_earlier_hook_left_unsaved_stays()
    {
        Script.Post = ForOrders(order =>
        {
            if (order.Name == "failing")
            {
                AddOrder("sound");
                Db.SaveChanges();
            }

            order.Revisions++;
            order.Courier.Jobs++;
            order.Lines.Add(new() { Name = "pad" });
            AddAudit("left");
        });
        Db.AddRange(FullOrder("sound"), FullOrder("failing"));
        Db.SaveChanges();
        Assert.Single(Reported);

        Script.Post = null;
        Db.SaveChanges();
        string[] edits = ["number", "principal", "child added"];
        Assert.Equal(Describe(edits.Aggregate(FullOrder("sound"), (order, edit) => OrderEdits.Apply(edit, order))), DescribeStored("sound"));
        Assert.Equal(["left"], StoredAudits);
    }

    [Fact]
    public void What_it_has_saved_stays()
    {
        Script.Post = change =>
        {
            if (change is { Event: EntityEvent.Insert, Entity: Order order })
            {
                order.Revisions++;
                SaveAudit("saved");
                throw new FormatException();
            }
        };
        var order = Stored(new Order { Name = "a" });
        Assert.Equal((1, 0), (order.Revisions, Db.SaveChanges()));
        Assert.Equal(["saved"], StoredAudits);
    }
}
