using Interception.EntityFrameworkCore.Tests.Trackers.Entities;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

public abstract class EventTests(TestDatabase database) : TrackerTest(database)
{
    public sealed class OnSqlite() : EventTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : EventTests(new PostgreSqlDatabase());

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Each_event_runs_its_hooks_once(bool isAsync)
    {
        Start<EachEvent>();
        var user = Add("ann");
        await Save(isAsync);
        Assert.Equal(["insert", "save", "several", "after"], NewNotes());

        user.Visits++;
        await Save(isAsync);
        Assert.Equal(["update", "save", "several"], NewNotes());

        await Save(isAsync);
        Assert.Empty(NewNotes());

        Db.Remove(user);
        await Save(isAsync);
        Assert.Equal(["delete", "several"], NewNotes());
    }

    [Fact]
    public void Inserts_come_before_updates_and_deletes_and_every_pre_before_any_post()
    {
        Start<ScriptedTracker>();
        var (gone, changed) = (Stored(new() { Name = "gone" }), Stored(new() { Name = "changed" }));
        Db.Remove(gone);
        changed.Visits++;
        Add("new");
        Db.SaveChanges();
        Assert.Equal(["pre Insert new", "pre Update changed", "pre Delete gone", "post Insert new", "post Update changed", "post Delete gone"], NewNotes());
    }

    [Fact]
    public void Hooks_run_by_order_then_registration_then_base_class_first_then_as_written()
    {
        Start<Derived>(builder => builder.RegisterType<Another>());
        Add("ann");
        Db.SaveChanges();
        Assert.Equal(["early", "base", "z", "a", "another", "late"], NewNotes());
    }

    [Fact]
    public void Tracker_sees_derived_entities_and_implementations_and_no_others()
    {
        Start<UsersAndNamed>();
        Db.AddRange(new Admin { Name = "root", Notes = { new() { Name = "memo" } } }, new Audit());
        Db.SaveChanges();
        Assert.Equal(["named memo", "named root", "user root"], NewNotes().Order());
    }

    [Fact]
    public async Task Parameters_come_in_any_order_and_the_token_is_the_saves()
    {
        Start<Parameters>();
        using var source = new CancellationTokenSource();
        var user = Add("ann");
        await Db.SaveChangesAsync(source.Token);
        Assert.Equal((source.Token, Db, user), Scope.Resolve<Parameters>().Got);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Asynchronous_hooks_are_waited_for(bool isAsync)
    {
        Start<Awaiting>();
        Add("ann");
        await Save(isAsync);
        Assert.Equal(["ANN"], StoredNames);
        Assert.Equal(["done"], NewNotes());
    }

    [Fact]
    public void Synchronous_save_does_not_deadlock_on_a_context_that_never_runs_its_callbacks()
    {
        Start<Awaiting>();
        var thread = new Thread(() =>
        {
            SynchronizationContext.SetSynchronizationContext(new Blocked());
            Add("ann");
            Db.SaveChanges();
        })
        { IsBackground = true };
        thread.Start();
        Assert.True(thread.Join(TimeSpan.FromMinutes(1)));
        Assert.Equal(["ANN"], StoredNames);
    }

    [Fact]
    public void Tracker_comes_from_the_saving_scope_and_its_markers_hold()
    {
        Start<Marked>();
        using var other = Container.BeginLifetimeScope();
        other.Resolve<DbSet<User>>().Add(new() { Name = "ann" });
        other.Resolve<ModelContext>().SaveChanges();
        Assert.Same(other.Resolve<ModelContext>(), other.Resolve<Marked>().SavedBy);
        Assert.Null(Scope.Resolve<Marked>().SavedBy);
        Assert.Equal(["marker"], NewNotes());
    }

    [Fact]
    public void Tracker_that_is_registered_twice_runs_once()
    {
        Start<ScriptedTracker>(builder => builder.RegisterType<ScriptedTracker>());
        Add("ann");
        Db.SaveChanges();
        Assert.Equal(["pre Insert ann", "post Insert ann"], NewNotes());
    }

    [Fact]
    public void Tracker_of_a_child_scope_runs_only_there()
    {
        Start<Another>();
        using var child = Container.BeginLifetimeScope(builder => builder.RegisterType<Marked>());
        child.Resolve<DbSet<User>>().Add(new() { Name = "bob" });
        child.Resolve<ModelContext>().SaveChanges();
        Assert.Equal(["another", "marker"], NewNotes());

        Add("ann");
        Db.SaveChanges();
        Assert.Equal(["another"], NewNotes());
    }

    [Theory]
    [InlineData(CascadeTiming.Immediate, CascadeTiming.Immediate)]
    [InlineData(CascadeTiming.OnSaveChanges, CascadeTiming.OnSaveChanges)]
    [InlineData(CascadeTiming.OnSaveChanges, CascadeTiming.Never)]
    public void Cascaded_delete_of_a_loaded_entity_is_a_delete(CascadeTiming cascade, CascadeTiming orphans)
    {
        Start<ScriptedTracker>();
        (Db.ChangeTracker.CascadeDeleteTiming, Db.ChangeTracker.DeleteOrphansTiming) = (cascade, orphans);
        Db.Remove(Stored(new() { Name = "ann", Notes = { new() { Name = "memo" } } }));
        Db.SaveChanges();
        Assert.Equal(["post Delete ann", "post Delete memo", "pre Delete ann", "pre Delete memo"], NewNotes().Order());
    }

    [Theory]
    [InlineData(CascadeTiming.Immediate)]
    [InlineData(CascadeTiming.OnSaveChanges)]
    public void Orphan_is_a_delete_and_no_update(CascadeTiming timing)
    {
        Start<ScriptedTracker>();
        Db.ChangeTracker.DeleteOrphansTiming = timing;
        Stored(new() { Name = "ann", Notes = { new() { Name = "memo" } } }).Notes.Clear();
        Db.SaveChanges();
        Assert.Equal(["pre Delete memo", "post Delete memo"], NewNotes());
    }

    [Fact]
    public void Entity_replaced_by_one_with_the_same_key_is_a_delete_and_an_insert()
    {
        Start<ScriptedTracker>();
        var old = Stored(new() { Name = "old" });
        Db.Remove(old);
        Db.Add(new User { Id = old.Id, Name = "new" });
        Db.SaveChanges();
        Assert.Equal(["pre Insert new", "pre Delete old", "post Insert new", "post Delete old"], NewNotes());
    }

    [Fact]
    public void ExecuteUpdate_and_ExecuteDelete_bypass_trackers()
    {
        Start<ScriptedTracker>();
        Stored(new() { Name = "ann" });
        Assert.Equal(1, Db.Set<User>().ExecuteUpdate(set => set.SetProperty(user => user.Visits, 1)));
        Assert.Equal(1, Db.Set<User>().ExecuteDelete());
        Assert.Empty(NewNotes());
    }

    [EventTrackerFor<User>]
    public sealed class EachEvent(Journal journal)
    {
        [Pre(EntityEvent.Insert)]
        public void Insert() => journal.Add("insert");

        [Pre(EntityEvent.Update)]
        public void Update() => journal.Add("update");

        [Pre(EntityEvent.Delete)]
        public void Delete() => journal.Add("delete");

        [Pre(EntityEvent.Save)]
        public void Save() => journal.Add("save");

        [Pre(EntityEvent.Insert), Pre(EntityEvent.Save), Pre(EntityEvent.Delete)]
        public void Several() => journal.Add("several");

        [Post(EntityEvent.Insert)]
        public void After() => journal.Add("after");
    }

    [EventTrackerFor<User>]
    public sealed class Derived(Journal journal) : Base(journal)
    {
        [Pre(EntityEvent.Insert, Order = 1)]
        public void Late() => Journal.Add("late");

        [Pre(EntityEvent.Insert)]
        public void Z() => Journal.Add("z");

        [Pre(EntityEvent.Insert)]
        public void A() => Journal.Add("a");
    }

    public abstract class Base(Journal journal)
    {
        protected Journal Journal => journal;

        [Pre(EntityEvent.Insert)]
        public void Inherited() => journal.Add("base");

        [Pre(EntityEvent.Insert, Order = -1)]
        public void Early() => journal.Add("early");
    }

    [EventTrackerFor<User>]
    public sealed class Another(Journal journal)
    {
        [Pre(EntityEvent.Insert)]
        public void Run() => journal.Add("another");
    }

    [EventTrackerFor<User>, EventTrackerFor<INamed>]
    public sealed class UsersAndNamed(Journal journal)
    {
        [Post(EntityEvent.Insert)]
        public void OfUser(User user) => journal.Add($"user {user.Name}");

        [Post(EntityEvent.Insert)]
        public void OfNamed(INamed named) => journal.Add($"named {named.Name}");
    }

    [EventTrackerFor<User>]
    public sealed class Parameters
    {
        public (CancellationToken, DbContext, User) Got { get; private set; }

        [Post(EntityEvent.Insert)]
        public void Run(EntityChange change, User user, CancellationToken token) => Got = (token, change.Context, user);
    }

    [EventTrackerFor<User>]
    public sealed class Awaiting(Journal journal)
    {
        [Pre(EntityEvent.Insert)]
        public async ValueTask Before(User user)
        {
            await Task.Yield();
            user.Name = user.Name.ToUpperInvariant();
        }

        [Post(EntityEvent.Insert)]
        public async Task After()
        {
            await Task.Yield();
            journal.Add("done");
        }
    }

    [EventTrackerFor<User>]
    public sealed class Marked(ModelContext context)
    {
        public DbContext? SavedBy { get; private set; }

        [Noted("marker"), Post(EntityEvent.Insert)]
        public void Run() => SavedBy = context;
    }

    private sealed class Blocked : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object? state)
        {
        }
    }
}
