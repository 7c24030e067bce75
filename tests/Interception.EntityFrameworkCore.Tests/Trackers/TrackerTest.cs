using Interception.EntityFrameworkCore.Tests.Trackers.Entities;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

[AutoModels("Entities/**")]
public sealed class EntitiesModule : FeatureModule;

/// <summary>What a test has <see cref="ScriptedTracker"/> do.</summary>
public sealed class Script
{
    public Action<EntityChange>? Pre { get; set; }

    public Action<EntityChange>? Post { get; set; }
}

[EventTrackerFor<Entity>]
public sealed class ScriptedTracker(Script script, Journal journal)
{
    [Pre(EntityEvent.Save | EntityEvent.Delete)]
    public void Before(EntityChange change) => Run("pre", script.Pre, change);

    [Post(EntityEvent.Save | EntityEvent.Delete)]
    public void After(EntityChange change) => Run("post", script.Post, change);

    private void Run(string phase, Action<EntityChange>? action, EntityChange change)
    {
        journal.Add($"{phase} {change.Event} {(change.Entity as INamed)?.Name ?? change.Entity.GetType().Name}");
        action?.Invoke(change);
    }
}

/// <summary>A container with one database, and a scope of it.</summary>
public abstract class TrackerTest(TestDatabase database) : IDisposable
{
    private int _seen;

    protected TestDatabase Database => database;

    protected Script Script { get; } = new();

    protected IContainer Container { get; private set; }

    protected ILifetimeScope Scope { get; private set; }

    protected ModelContext Db => Scope.Resolve<ModelContext>();

    protected string[] StoredNames => Database.Column("select Name from User order by Name");

    public void Dispose()
    {
        Scope?.Dispose();
        Container?.Dispose();
        Database.Dispose();
        GC.SuppressFinalize(this);
    }

    protected void Start<TTracker>(Action<ContainerBuilder>? register = null)
        where TTracker : notnull => Start(builder =>
        {
            builder.RegisterType<TTracker>().InstancePerLifetimeScope();
            register?.Invoke(builder);
        });

    protected void Start(Action<ContainerBuilder> register)
    {
        Container = Containers.Build(builder =>
        {
            builder.RegisterModule<EntitiesModule>();
            builder.RegisterDatabase(Database.Use);
            builder.RegisterInstance(Script);
            register(builder);
        });
        Scope = Container.BeginLifetimeScope();
        Db.Database.EnsureCreated();
    }

    protected async Task<int> Save(bool isAsync) => isAsync ? await Db.SaveChangesAsync() : Db.SaveChanges();

    protected User Add(string name) => Db.Add(new User { Name = name }).Entity;

    /// <summary>Saves a user, and forgets the notes so far.</summary>
    protected User Stored(User user)
    {
        Db.Add(user);
        Db.SaveChanges();
        NewNotes();
        return user;
    }

    protected string[] NewNotes()
    {
        var notes = Container.Notes()[_seen..];
        _seen += notes.Length;
        return notes;
    }
}
