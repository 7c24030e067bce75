using Interception.EntityFrameworkCore.Tests.Trackers.Entities;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.Extensions.Logging;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

public abstract class PostTests(TestDatabase database) : TrackerTest(database)
{
    public sealed class OnSqlite() : PostTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : PostTests(new PostgreSqlDatabase());

    private LogEntry[] Errors => [.. Container.Logs().Where(entry => entry.Level >= LogLevel.Error)];

    [Fact]
    public void Hook_sees_the_generated_key_and_the_stored_row()
    {
        Start<ScriptedTracker>();
        string[] seen = [];
        Script.Post = change => seen = Database.Column($"select Name from User where Id = {((User)change.Entity).Id}");
        Stored(new() { Name = "ann" });
        Assert.Equal(["ann"], seen);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Hook_does_not_run_for_a_failed_save_and_runs_once_for_its_retry(bool isAsync)
    {
        Start<ScriptedTracker>();
        Stored(new() { Name = "ann" });
        var twin = Add("ann");
        await Assert.ThrowsAsync<DbUpdateException>(() => Save(isAsync));
        twin.Name = "bob";
        await Save(isAsync);
        Assert.Equal(["pre Insert ann", "pre Insert bob", "post Insert bob"], NewNotes());
    }

    [Fact]
    public async Task Hook_never_runs_for_a_save_that_met_a_conflict_or_was_cancelled()
    {
        Start<ScriptedTracker>();
        Db.Remove(new User { Id = 7, Name = "missing" });
        Assert.Throws<DbUpdateConcurrencyException>(() => Db.SaveChanges());
        Db.ChangeTracker.Clear();
        Add("cancelled");
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Db.SaveChangesAsync(new CancellationToken(canceled: true)));
        Db.ChangeTracker.Clear();
        Add("ann");
        Db.SaveChanges();
        Assert.Equal(["pre Delete missing", "pre Insert cancelled", "pre Insert ann", "post Insert ann"], NewNotes());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Failing_hook_is_reported_while_the_save_stands_and_the_others_run(bool isAsync)
    {
        var handler = new Handler();
        Start<Failing>(builder =>
        {
            builder.RegisterType<ScriptedTracker>();
            builder.RegisterInstance<IErrorHandler>(handler);
        });
        Db.SaveChangesFailed += (_, _) => Assert.Fail("The save did not fail.");
        var (ann, bob) = (Add("ann"), Add("bob"));
        Assert.Equal(2, await Save(isAsync));

        Assert.Equal(["ann", "bob"], StoredNames);
        Assert.Equal(["post Insert ann", "post Insert bob"], NewNotes()[2..]);
        var failures = Errors.Select(entry => Assert.IsType<PostHookException>(entry.Exception)).ToList();
        Assert.Equal([ann, bob], failures.Select(failure => failure.Entity));
        Assert.Equal(failures, handler.Errors);
        Assert.IsType<DbUpdateException>(failures[0].InnerException);
        Assert.Matches(@"^The save succeeded, but the \[Post\] hook .*Failing\.Run\(\) then failed for the Insert of a User", failures[0].Message);
    }

    [Fact]
    public void Tracker_that_cannot_be_built_is_reported_like_a_failing_hook()
    {
        Start<Unbuildable>();
        Stored(new() { Name = "ann" });
        Assert.IsType<PostHookException>(Assert.Single(Errors).Exception);
    }

    [Fact]
    public void Hook_in_an_explicit_transaction_runs_before_the_commit_and_its_writes_roll_back()
    {
        Start<ScriptedTracker>();
        Script.Post = change => _ = change.Entity is User ? Db.Add(new Audit()).Context.SaveChanges() : 0;
        using (Db.Database.BeginTransaction())
        {
            Add("ann");
            Db.SaveChanges();
            Assert.Equal(["pre Insert ann", "post Insert ann", "pre Insert Audit", "post Insert Audit"], NewNotes());
        }

        Assert.Empty(StoredNames.Concat(Database.Column("select Id from Audit")));
    }

    [Fact]
    public async Task Each_of_many_hooks_can_save_again()
    {
        Start<Auditing>();
        Db.AddRange(Enumerable.Range(0, 40).Select(number => new User { Name = $"{number}" }));
        await Db.SaveChangesAsync();
        Assert.Equal(Database.Column("select Id from User order by Id"), Database.Column("select Text from Audit order by Id"));
        Assert.Empty(Errors);
    }

    [Fact]
    public void Hook_that_saves_without_end_stops_at_depth_16()
    {
        Start<ScriptedTracker>();
        Script.Post = _ => Db.Add(new Audit()).Context.SaveChanges();
        Db.Add(new Audit()).Context.SaveChanges();
        Assert.Equal(["16"], Database.Column("select count(*) from Audit"));
        Assert.Matches("nested more than 16 deep, the last one by .*ScriptedTracker.After", Assert.Single(Errors).Exception.Message);
    }

    [Fact]
    public void Endless_saves_of_several_entities_do_not_multiply()
    {
        Start<ScriptedTracker>();
        User[] users = [Add("ann"), Add("bob"), Add("cat")];
        var calls = 0;
        Script.Post = _ =>
        {
            if (++calls < 1000)
            {
                Array.ForEach(users, user => user.Visits++);
                Db.SaveChanges();
            }
        };
        Db.SaveChanges();
        Assert.InRange(calls, 16, 16 * users.Length * users.Length);
    }

    [Fact]
    public async Task Saves_that_hooks_leave_to_the_background_are_not_nested()
    {
        Start<ScriptedTracker>();
        var (returned, next) = (new TaskCompletionSource(), Task.CompletedTask);
        Script.Post = _ => next = SaveAfter(returned.Task);
        Db.Add(new Audit()).Context.SaveChanges();
        for (var i = 0; i < 20; i++)
        {
            (var gate, var running, returned) = (returned, next, new());
            gate.SetResult();
            await running;
        }

        Assert.Equal(["21"], Database.Column("select count(*) from Audit"));

        async Task SaveAfter(Task gate)
        {
            await gate;
            await Db.Add(new Audit()).Context.SaveChangesAsync();
        }
    }

    [Fact]
    public void Hook_runs_although_another_interceptor_saves_again_first()
    {
        Start<ScriptedTracker>(builder => builder.RegisterDatabase(db => Database.Use(db.AddInterceptors(new SavesAgain()))));
        Add("ann");
        Db.SaveChanges();
        Assert.Equal(["pre Insert ann", "pre Insert Audit", "post Insert Audit", "post Insert ann"], NewNotes());
    }

    [Fact]
    public void Pre_hook_takes_effect_once_although_another_interceptor_saves_again_first()
    {
        Start<ScriptedTracker>(builder => builder.RegisterDatabase(db => Database.Use(db.AddInterceptors(new SavesAgain()))));
        Script.Pre = change => (change.Entity as User)?.Notes.Add(new() { Name = "memo" });
        var user = Stored(new() { Name = "ann" });
        Assert.Equal(["memo", "memo"], Database.Column("select Name from Note").Append(Assert.Single(user.Notes).Name));
    }

    [Fact]
    public void No_hook_runs_for_a_save_that_another_interceptor_suppresses()
    {
        Start<ScriptedTracker>(builder => builder.RegisterDatabase(db => Database.Use(db.AddInterceptors(new Suppresses()))));
        Add("ann");
        Assert.Equal(5, Db.SaveChanges());
        Assert.Empty(NewNotes());
    }

    [Fact]
    public void Save_that_does_not_accept_its_changes_runs_the_hook_with_the_generated_key()
    {
        Start<ScriptedTracker>();
        object? key = null;
        Script.Post = change => key = change.Properties.Single(property => property.Name == "Id").NewValue;
        Add("ann");
        Db.SaveChanges(acceptAllChangesOnSuccess: false);
        Assert.Equal(1, key);
    }

    [EventTrackerFor<User>]
    public sealed class Failing
    {
        [Post(EntityEvent.Insert)]
        public async Task Run()
        {
            await Task.Yield();
            throw new DbUpdateException("from the hook");
        }
    }

    [EventTrackerFor<User>]
    public sealed class Unbuildable(IFormattable missing)
    {
        [Post(EntityEvent.Insert)]
        public void Run() => GC.KeepAlive(missing);
    }

    [EventTrackerFor<User>]
    public sealed class Auditing(ModelContext db)
    {
        [Post(EntityEvent.Insert)]
        public async Task Run(User user, CancellationToken token) => await db.Add(new Audit { Text = $"{user.Id}" }).Context.SaveChangesAsync(token);
    }

    private sealed class Handler : IErrorHandler
    {
        public List<Exception> Errors { get; } = [];

        public async ValueTask HandleAsync(ErrorContext context)
        {
            await Task.Yield();
            Errors.Add(context.Exception);
        }
    }

    private sealed class SavesAgain : SaveChangesInterceptor
    {
        private int _saves;

        public override int SavedChanges(SaveChangesCompletedEventData eventData, int result) =>
            _saves++ == 0 ? result + eventData.Context.Add(new Audit()).Context.SaveChanges() : result;
    }

    private sealed class Suppresses : SaveChangesInterceptor
    {
        public override InterceptionResult<int> SavingChanges(DbContextEventData eventData, InterceptionResult<int> result) => InterceptionResult<int>.SuppressWithResult(5);
    }
}
