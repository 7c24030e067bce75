using Interception.EntityFrameworkCore.Tests.Trackers.Entities;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

/// <summary>None of these containers has a database: a context may get its trackers from <c>UseEventTrackers</c> alone.</summary>
public abstract class ProblemTests(TestDatabase database) : TrackerTest(database)
{
    public sealed class OnSqlite() : ProblemTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : ProblemTests(new PostgreSqlDatabase());

    [Theory]
    [InlineData("Static()", "it is static")]
    [InlineData("Private()", "not a public method")]
    [InlineData("Generic<T>(T)", "generic")]
    [InlineData("AsyncVoid()", "async void")]
    [InlineData("Vetoes()", "nothing would read the bool")]
    [InlineData("Lazy()", "nothing would read the IEnumerable<int>")]
    [InlineData("OtherEntity(Note)", "'note' is of type Note, which cannot take every User")]
    [InlineData("Narrower(Admin)", "'admin' is of type Admin")]
    [InlineData("Service(User, Journal)", "'journal' is of type Journal")]
    [InlineData("ByRef(ref User)", "ref User")]
    [InlineData("Twice(User, INamed)", "'user' and 'named' would get the same value")]
    [InlineData("NoEvent()", "0 is not an EntityEvent")]
    [InlineData("AfterNothing()", "[Post] cannot run here: a save writes nothing for an unchanged entity")]
    [InlineData("BothModes()", "3 is not a FailedSave")]
    public void Wrong_signature_is_a_problem_at_build(string method, string cause)
    {
        var problem = Assert.Single(Containers.Problems(builder => builder.RegisterType<Wrong>()), problem => problem.Member.EndsWith($"Wrong.{method}", StringComparison.Ordinal));
        Assert.Equal("INT310", problem.Id);
        Assert.Contains(cause, problem.Cause);
    }

    [Fact]
    public void Hook_on_a_class_that_is_no_tracker_is_a_problem_at_build()
    {
        var problem = Containers.ProblemOf<NoTracker>();
        Assert.Equal(("INT311", "[Post] cannot run here: NoTracker is no event tracker."), (problem.Id, problem.Cause));
        Assert.Contains("[EventTrackerFor<TEntity>]", problem.Fix);
    }

    [Fact]
    public void Tracker_without_hooks_is_a_problem_at_build() => Assert.Equal("INT312", Containers.ProblemOf<NoHooks>().Id);

    [Fact]
    public void Open_generic_tracker_is_a_problem_at_build() =>
        Assert.Equal("INT312", Assert.Single(Containers.Problems(builder => builder.RegisterGeneric(typeof(Open<>)))).Id);

    [Fact]
    public void Closed_generic_tracker_runs()
    {
        Start<Open<User>>();
        Add("ann");
        Db.SaveChanges();
        Assert.Equal(["User"], NewNotes());
    }

    [Fact]
    public void With_problems_as_warnings_the_sound_hooks_still_run()
    {
        Start<Wrong>(builder => builder.RegisterInterception(options => options.OnProblem = ProblemAction.Warn));
        Add("ann");
        Db.SaveChanges();
        Assert.Equal(["sound"], StoredNames);
    }

    [EventTrackerFor<User>]
    public sealed class Wrong
    {
        [Pre(EntityEvent.Save)]
        public static void Static() => Assert.Fail();

        [Pre(EntityEvent.Save)]
        public void Sound(User user) => user.Name = "sound";

        [Pre(EntityEvent.Save)]
        public void Generic<T>(T entity) => Assert.Fail();

        [Pre(EntityEvent.Save)]
        public async void AsyncVoid() => await Task.Yield();

        [Pre(EntityEvent.Save)]
        public bool Vetoes() => false;

        [Post(EntityEvent.Save)]
        public IEnumerable<int> Lazy()
        {
            yield break;
        }

        [Pre(EntityEvent.Save)]
        public void OtherEntity(Note note) => Assert.Fail();

        [Pre(EntityEvent.Save)]
        public void Narrower(Admin admin) => Assert.Fail();

        [Pre(EntityEvent.Save)]
        public void Service(User user, Journal journal) => Assert.Fail();

        [Pre(EntityEvent.Save)]
        public void ByRef(ref User user) => Assert.Fail();

        [Pre(EntityEvent.Save)]
        public void Twice(User user, INamed named) => Assert.Fail();

        [Post(EntityEvent.Save | EntityEvent.Unchanged)]
        public void AfterNothing() => Assert.Fail();

        [Pre(EntityEvent.Save, OnFailedSave = FailedSave.Undo | FailedSave.Keep)]
        public void BothModes() => Assert.Fail();

        [Pre(0)]
        public void NoEvent() => Assert.Fail();

        [Pre(EntityEvent.Save)]
        private void Private() => Assert.Fail();
    }

    public sealed class NoTracker
    {
        [Post(EntityEvent.Save)]
        public void Run() => Assert.Fail();
    }

    [EventTrackerFor<User>]
    public sealed class NoHooks;

    [EventTrackerFor<User>]
    public sealed class Open<T>(Journal journal)
    {
        [Pre(EntityEvent.Save)]
        public void Run(T entity) => journal.Add(entity.GetType().Name);
    }
}
