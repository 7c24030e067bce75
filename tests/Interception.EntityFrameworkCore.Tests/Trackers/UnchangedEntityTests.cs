using Interception.EntityFrameworkCore.Tests.Trackers.Orders;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

public abstract class UnchangedEntityTests(TestDatabase database) : OrderTest(database)
{
    private readonly List<string> _calls = [];

    public sealed class OnSqlite() : UnchangedEntityTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : UnchangedEntityTests(new PostgreSqlDatabase());

    [Fact]
    public void Event_of_a_root_is_saved_when_only_its_line_changes()
    {
        var order = StartWithRoot(root => DrainToAudits(root.Events));
        order.Lines[0].Name = "ink";
        order.Events.Enqueue("line changed");
        Db.SaveChanges();
        Assert.Equal(["line changed"], StoredAudits);
        Assert.Equal(["Unchanged"], _calls);
    }

    [Fact]
    public void Event_is_saved_when_nothing_else_is()
    {
        StartWithRoot(root => DrainToAudits(root.Events)).Events.Enqueue("viewed");
        Assert.Equal(1, Db.SaveChanges());
        Assert.Equal(["viewed"], StoredAudits);
    }

    [Theory]
    [InlineData(FailedSave.Keep)]
    [InlineData(FailedSave.Undo)]
    public void Hook_that_modifies_an_unchanged_entity_runs_once_and_the_update_gets_its_other_hooks(FailedSave othersMode)
    {
        StartWithRoot(root => root.Revisions++, ModeTrackers.With(othersMode, change => _calls.Add($"other {change.Event}")));
        Db.SaveChanges();
        Assert.Equal(["Unchanged", "other Update"], _calls);
        Assert.Equal(["2"], Database.Column("select Revisions from Order"));
    }

    [Fact]
    public void Root_that_a_lines_hook_changes_is_an_update()
    {
        var lines = new UndoTracker(change => _ = change is { Entity: Line, Event: EntityEvent.Update } ? Db.Set<Order>().Single().Revisions++ : 0);
        StartWithRoot(_ => { }, lines).Lines[0].Name = "ink";
        Db.SaveChanges();
        Assert.Equal(["Update Revisions"], _calls);
    }

    [Fact]
    public void Owner_of_a_changed_value_is_an_update()
    {
        StartWithRoot(_ => { }).Address.City = "Bergen";
        Db.SaveChanges();
        Assert.Equal(["Update Address.City"], _calls);
    }

    [Fact]
    public void Undone_event_is_saved_once_after_its_root_is_reloaded()
    {
        var order = StartWithRoot(root => DrainToAudits(root.Events));
        (order.Name, order.Lines[0].Name) = ("new", "ink");
        order.Events.Enqueue("line changed");
        CauseConflict();
        Assert.Throws<DbUpdateConcurrencyException>(() => Db.SaveChanges());
        Reload(order);
        Db.SaveChanges();
        Assert.Equal(["line changed"], StoredAudits);
    }

    [Fact]
    public void Hook_with_no_mode_can_take_unchanged_entities_too()
    {
        var queue = new Queue<string>();
        StartWith(new UnspecifiedRootTracker(root =>
        {
            DrainToAudits(queue);
            root.Revisions++;
        }));
        Add("taken");
        Stored(new Order { Name = "old" });
        var user = Add("taken");
        queue.Enqueue("shared");
        Assert.Throws<DbUpdateException>(() => Db.SaveChanges());
        user.Name = "ann";
        Db.SaveChanges();
        Assert.Equal(["shared", "2"], StoredAudits.Concat(Database.Column("select Revisions from Order")));
    }

    private Order StartWithRoot(Action<Order> hook, params object[] others)
    {
        StartWith([new RootTracker(_calls, hook), .. others]);
        var order = Stored(new Order { Name = "old", Box = new(), Address = new(), Lines = { new() { Name = "pen" } } });
        _calls.Clear();
        return order;
    }

    [EventTrackerFor<Order>]
    public sealed class RootTracker(List<string> calls, Action<Order> hook)
    {
        [Pre(EntityEvent.Save | EntityEvent.Unchanged, OnFailedSave = FailedSave.Undo)]
        public void Run(Order order, EntityChange change)
        {
            calls.Add(string.Join(' ', [$"{change.Event}", .. change.Properties.Select(property => property.Name)]));
            hook(order);
        }
    }

    [EventTrackerFor<Order>]
    public sealed class UnspecifiedRootTracker(Action<Order> hook)
    {
        [Pre(EntityEvent.Save | EntityEvent.Unchanged)]
        public void Run(Order order) => hook(order);
    }
}
