using Interception.EntityFrameworkCore.Tests.Trackers.Entities;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

public abstract class PreTests : TrackerTest
{
    public sealed class OnSqlite() : PreTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : PreTests(new PostgreSqlDatabase());

    protected PreTests(TestDatabase database)
        : base(database) => Start<ScriptedTracker>();

    private string[] StoredAudits => Database.Column("select Text from Audit");

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Changes_and_added_entities_are_saved_with_the_rest_and_get_their_own_hooks(bool isAsync)
    {
        ForUsers(user =>
        {
            user.Name = user.Name.Trim();
            user.Notes.Add(new() { Name = "memo" });
        });
        Add(" ann ");
        Assert.Equal(2, await Save(isAsync));
        Assert.Equal(["ann"], StoredNames);
        Assert.Equal(["pre Insert  ann ", "pre Insert memo", "post Insert ann", "post Insert memo"], NewNotes());
    }

    [Fact]
    public void Added_entity_is_rolled_back_with_a_save_that_fails()
    {
        Stored(new() { Name = "ann" });
        ForUsers(_ => Db.Add(new Audit { Text = "x" }));
        Add("ann");
        Assert.Throws<DbUpdateException>(() => Db.SaveChanges());
        Assert.Empty(StoredAudits);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Exception_reaches_the_caller_and_nothing_is_written_even_if_an_earlier_hook_saved(bool isAsync)
    {
        var refusal = new FormatException();
        ForUsers(user =>
        {
            Db.Add(new Audit { Text = user.Name == "bad" ? throw refusal : "x" });
            Db.SaveChanges();
        });
        Add("ann");
        var bad = Add("bad");
        Assert.Same(refusal, await Assert.ThrowsAsync<FormatException>(() => Save(isAsync)));
        Assert.Empty(StoredNames.Concat(StoredAudits));
        Assert.Equal(["pre Insert ann", "pre Insert bad"], NewNotes());

        Script.Pre = null;
        bad.Name = "bob";
        await Save(isAsync);
        Assert.Equal(["ann", "bob"], StoredNames);
    }

    [Fact]
    public void Save_from_a_hook_joins_the_running_save()
    {
        var inner = -1;
        ForUsers(_ =>
        {
            Db.Add(new Audit { Text = "x" });
            inner = Db.SaveChanges();
        });
        Add("ann");
        Assert.Equal((2, 0), (Db.SaveChanges(), inner));
        Assert.Equal(["pre Insert ann", "pre Insert Audit", "post Insert ann", "post Insert Audit"], NewNotes());
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task Save_from_a_hook_raises_no_events_of_its_own(bool isAsync, bool isHookAsync)
    {
        List<string> events = [];
        Db.SavingChanges += (_, _) => events.Add("saving");
        Db.SavedChanges += (_, e) => events.Add($"saved {e.EntitiesSavedCount}: {string.Concat(StoredNames)}");
        ForUsers(_ => Assert.True(Save(isHookAsync).IsCompletedSuccessfully));
        Add("ann");
        await Save(isAsync);
        Assert.Equal(["saving", "saved 1: ann"], events);
    }

    [Fact]
    public void Delete_turned_into_an_update_is_an_update_and_does_not_cascade()
    {
        Db.ChangeTracker.CascadeDeleteTiming = CascadeTiming.OnSaveChanges;
        var user = Stored(new() { Name = "ann", Notes = { new() { Name = "memo" } } });
        ForUsers(_ => Db.Entry(user).State = EntityState.Modified);
        Db.Remove(user);
        Db.SaveChanges();
        Assert.Equal(["pre Delete ann", "pre Update ann", "post Update ann"], NewNotes());
        Assert.Equal(["memo"], Database.Column("select Name from Note"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Delete_that_is_called_off_after_it_has_cascaded_saves_nothing_at_any_attempt(bool isOwned)
    {
        var user = Stored(isOwned ? new() { Name = "ann", Address = new() { City = "Oslo" } } : new() { Name = "ann", Notes = { new() { Name = "memo" } } });
        ForUsers(_ => Db.Entry(user).State = EntityState.Modified);
        Db.Remove(user);
        Assert.All([1, 2], _ => Assert.Contains("CascadeDeleteTiming", Assert.Throws<InvalidOperationException>(() => Db.SaveChanges()).Message));
        Assert.Equal([isOwned ? "Oslo" : "memo"], Database.Column(isOwned ? "select Address_City from User" : "select Name from Note"));
    }

    [Fact]
    public void Hook_that_calls_off_a_delete_may_itself_replace_owned_values_and_remove_dependents()
    {
        var user = Stored(new() { Name = "ann", Address = new() { City = "Oslo" }, Notes = { new() { Name = "memo" } } });
        Db.ChangeTracker.Clear();
        Script.Pre = change =>
        {
            if (change is { Event: EntityEvent.Delete, Entity: User kept })
            {
                Db.Entry(kept).State = EntityState.Modified;
                kept.Address = new() { City = "erased" };
                Db.RemoveRange(Db.Set<Note>());
            }
        };
        Db.Remove(Db.Find<User>(user.Id));
        Db.SaveChanges();
        Assert.Equal(["erased"], Database.Column("select Address_City from User union all select Name from Note"));
    }

    [Fact]
    public void Delete_may_be_called_off_for_the_dependents_too_while_anothers_are_deleted()
    {
        var (ann, bob) = (Stored(new() { Name = "ann", Notes = { new() { Name = "ann's" } } }), Stored(new() { Name = "bob", Notes = { new() { Name = "bob's" } } }));
        Script.Pre = change => Db.Entry(change.Entity).State = ((INamed)change.Entity).Name.StartsWith('a') ? EntityState.Modified : EntityState.Deleted;
        Db.RemoveRange(ann, bob);
        Db.SaveChanges();
        Assert.Equal(["ann's"], Database.Column("select Name from Note"));
    }

    [Fact]
    public void Entity_that_a_hook_detaches_gets_no_further_hooks()
    {
        var (_, bob) = (Add("ann"), Add("bob"));
        ForUsers(_ => Db.Entry(bob).State = EntityState.Detached);
        Db.SaveChanges();
        Assert.Equal(["pre Insert ann", "post Insert ann"], NewNotes());
    }

    [Fact]
    public void Hooks_that_add_without_end_stop_after_16_rounds()
    {
        Script.Pre = _ => Db.Add(new Audit());
        Db.Add(new Audit());
        var error = Assert.Throws<InvalidOperationException>(() => Db.SaveChanges());
        Assert.Contains("after 16 rounds", error.Message);
        Assert.Contains("ScriptedTracker.Before", error.Message);
        Assert.Equal(16, NewNotes().Length);
        Assert.Empty(StoredAudits);
    }

    [Fact]
    public void Hooks_that_save_in_new_scopes_without_end_stop_at_depth_16()
    {
        Script.Pre = _ =>
        {
            using var scope = Container.BeginLifetimeScope();
            scope.Resolve<ModelContext>().Add(new Audit()).Context.SaveChanges();
        };
        Db.Add(new Audit());
        Assert.Contains("nested more than 16 deep", Assert.Throws<InvalidOperationException>(() => Db.SaveChanges()).Message);
        Assert.Empty(StoredAudits);
    }

    [Fact]
    public void Change_detection_that_is_off_stays_off()
    {
        Stored(new() { Name = "ann" }).Name = "bob";
        Db.ChangeTracker.AutoDetectChangesEnabled = false;
        Assert.Equal(0, Db.SaveChanges());
        Assert.Empty(NewNotes());
    }

    [Fact]
    public void Changes_are_detected_equally_often_for_one_entity_and_for_many()
    {
        var passes = 0;
        Db.ChangeTracker.DetectedAllChanges += (_, _) => passes++;
        Stored(new() { Name = "ann" });
        var forOne = passes;
        Db.AddRange(Enumerable.Range(0, 100).Select(_ => new Audit()));
        Db.SaveChanges();
        Assert.Equal(forOne, passes - forOne);
    }

    private void ForUsers(Action<User> action) => Script.Pre = change =>
    {
        if (change.Entity is User user)
        {
            action(user);
        }
    };
}
