using Interception.EntityFrameworkCore.Tests.Trackers.Entities;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

public abstract class ChangeTests : TrackerTest
{
    public sealed class OnSqlite() : ChangeTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : ChangeTests(new PostgreSqlDatabase());

    private EntityChange _before;
    private EntityChange _after;

    protected ChangeTests(TestDatabase database)
        : base(database)
    {
        Start<ScriptedTracker>();
        Script.Pre = change => _before = change;
        Script.Post = change => _after = change;
    }

    [Fact]
    public void Update_lists_the_modified_properties_with_old_and_new_values_also_after_the_save()
    {
        var user = Stored(new() { Name = "ann" });
        user.Name = "bob";
        user.Size.Height = 180;
        Db.SaveChanges();
        Assert.Equal(["Name: ann -> bob", "Size.Height: 0 -> 180"], Describe(_before));
        Assert.Equal(Describe(_before), Describe(_after));
        Assert.True(_after.HasChanged("Name") && _after.HasChanged("Size") && _after.HasChanged("Size.Height"));
        Assert.False(_after.HasChanged("Visits") || _after.HasChanged("Address.City") || _after.HasChanged("Tags"));
    }

    [Fact]
    public void Insert_lists_every_property_and_has_the_generated_key_only_afterwards()
    {
        Db.Add(new Audit { Text = "x" });
        Db.SaveChanges();
        Assert.Equal(["Id:  -> ", "Text:  -> x"], Describe(_before));
        Assert.Equal(["Id:  -> 1", "Text:  -> x"], Describe(_after));
    }

    [Fact]
    public void Delete_lists_every_old_value()
    {
        var audit = Db.Add(new Audit { Text = "x" }).Entity;
        Db.SaveChanges();
        Db.Remove(audit);
        Db.SaveChanges();
        Assert.Equal(["Id: 1 -> ", "Text: x -> "], Describe(_after));
    }

    [Fact]
    public void Post_sees_what_a_pre_hook_changed()
    {
        var user = Stored(new() { Name = "ann" });
        Script.Pre = _ => user.Visits++;
        user.Name = "bob";
        Db.SaveChanges();
        Assert.Equal(["Name: ann -> bob", "Visits: 0 -> 1"], Describe(_after));
    }

    [Fact]
    public void Change_inside_an_owned_object_is_an_update_of_its_owner()
    {
        var user = Stored(new() { Name = "ann" });
        user.Address = new() { City = "Oslo", Street = "Main" };
        Assert.Equal(["Address.City:  -> Oslo", "Address.Street:  -> Main"], SaveUpdate());

        user.Address.City = "Rome";
        Assert.Equal(["Address.City: Oslo -> Rome"], SaveUpdate());

        user.Address = new() { City = "Bern", Street = "Main" };
        Assert.Equal(["Address.City: Rome -> Bern"], SaveUpdate());

        user.Address = null;
        Assert.Equal(["Address.City: Bern -> ", "Address.Street: Main -> "], SaveUpdate());
    }

    [Fact]
    public void Change_of_an_owned_collection_is_an_update_of_its_owner()
    {
        var user = Stored(new() { Name = "ann" });
        user.Phones.Add(new() { Number = "1" });
        Assert.Equal(["Phones.Number:  -> 1"], SaveUpdate());

        user.Phones.Clear();
        Assert.Equal(["Phones.Number: 1 -> "], SaveUpdate());
    }

    [Fact]
    public void Complex_collection_is_one_property()
    {
        Stored(new() { Name = "ann", Tags = [new() { Text = "a" }] }).Tags[0].Text = "b";
        Db.SaveChanges();
        Assert.Equal("Tags", Assert.Single(_after.Properties).Name);
    }

    [Theory]
    [InlineData("Nmae")]
    [InlineData("Address.Town")]
    [InlineData("Notes")]
    public void Asking_about_what_is_no_mapped_property_throws(string name)
    {
        Stored(new() { Name = "ann" });
        Assert.Contains($"User has no mapped property '{name}'", Assert.Throws<ArgumentException>(() => _after.HasChanged(name)).Message);
    }

    private static string[] Describe(EntityChange change) => [.. change.Properties.Select(property => $"{property.Name}: {property.OldValue} -> {property.NewValue}")];

    private string[] SaveUpdate()
    {
        Db.SaveChanges();
        Assert.Equal(["pre Update ann", "post Update ann"], NewNotes());
        return Describe(_after);
    }
}
