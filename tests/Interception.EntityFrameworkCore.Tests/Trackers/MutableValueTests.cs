using System.Text.Json;
using Interception.EntityFrameworkCore.Tests.Trackers.Entities;
using Interception.EntityFrameworkCore.Tests.Trackers.Orders;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

/// <summary>Old and new values that the entity can change in place.</summary>
public abstract class MutableValueTests : OrderTest
{
    private readonly List<EntityChange> _changes = [];

    protected MutableValueTests(TestDatabase database)
        : base(database) => StartWithOrders();

    public sealed class OnSqlite() : MutableValueTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : MutableValueTests(new PostgreSqlDatabase());

    public static IEnumerable<object[]> Edits =>
        from edit in OrderEdits.OfCollectionValues
        from isLoaded in new[] { false, true }
        select new object[] { edit, isLoaded };

    [Theory]
    [MemberData(nameof(Edits))]
    public void Update_has_the_values_of_its_time_whatever_changes_later(string edit, bool isLoaded)
    {
        var order = Stored(FullOrder("a"));
        if (isLoaded)
        {
            Db.ChangeTracker.Clear();
            order = Db.Set<Order>().Single();
        }

        Script.Pre = Script.Post = _changes.Add;
        OrderEdits.Apply(edit, order);
        Db.SaveChanges();
        Scramble(order);

        Assert.Equal(2, _changes.Count);
        foreach (var property in _changes.Select(change => Assert.Single(change.Properties)))
        {
            Assert.Equal(JsonOf(FullOrder("a"), property.Name), JsonSerializer.Serialize(property.OldValue));
            Assert.Equal(JsonOf(OrderEdits.Apply(edit, FullOrder("a")), property.Name), JsonSerializer.Serialize(property.NewValue));
        }
    }

    [Fact]
    public void Delete_has_the_stored_values()
    {
        var order = Stored(FullOrder("a"));
        Script.Post = _changes.Add;
        Db.Remove(order);
        Db.SaveChanges();
        Scramble(order);
        var properties = _changes.Single(change => change.Entity == order).Properties;
        foreach (var name in new[] { "Parcels", "Scores" })
        {
            Assert.Equal(JsonOf(FullOrder("a"), name), JsonSerializer.Serialize(properties.Single(property => property.Name == name).OldValue));
        }
    }

    [Fact]
    public void Nested_value_that_was_null_is_null_in_the_old_value()
    {
        var order = Stored(FullOrder("a"));
        Script.Post = _changes.Add;
        (order.Parcels[0].Size, order.Parcels[1].Size) = (new() { Height = 3 }, null);
        Db.SaveChanges();
        Assert.Equal(JsonOf(FullOrder("a"), "Parcels"), JsonSerializer.Serialize(_changes.Single().Properties.Single().OldValue));
    }

    [Fact]
    public void Delete_of_an_entity_that_was_not_tracked_has_its_items()
    {
        var id = Stored(new User { Name = "ann" }).Id;
        Db.ChangeTracker.Clear();
        Script.Post = _changes.Add;
        Db.Entry(new User { Id = id, Tags = [new() { Text = "a" }] }).State = EntityState.Deleted;
        Db.SaveChanges();
        Assert.Equal("a", Assert.Single((List<Tag>)_changes.Single().Properties.Single(property => property.Name == "Tags").OldValue).Text);
    }

    [Fact]
    public void Original_values_that_the_caller_has_refreshed_are_the_old_values()
    {
        var user = Stored(new User { Name = "ann", Tags = [new() { Text = "a" }] });
        user.Tags[0].Text = "d";
        Db.Entry(user).OriginalValues["Tags"] = new List<Tag> { new() { Text = "b" }, new() { Text = "c" } };
        Script.Post = _changes.Add;
        Db.SaveChanges();
        Assert.Equal(["b", "c"], ((List<Tag>)_changes.Single().Properties.Single().OldValue).Select(tag => tag.Text));
    }

    private static string JsonOf(Order order, string property) => JsonSerializer.Serialize(typeof(Order).GetProperty(property).GetValue(order));

    private static void Scramble(Order order)
    {
        order.Scores.Add(99);
        order.Parcels[0].Weight = 99;
        order.Parcels[0].Codes.Add(99);
        order.Parcels[0].Tags[0].Text = "later";
    }
}
