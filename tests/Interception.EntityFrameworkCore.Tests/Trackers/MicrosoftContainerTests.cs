using Interception.DependencyInjection;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

public class MicrosoftContainerTests
{
    [Fact]
    public void Trackers_and_their_markers_run_in_the_contexts_scope()
    {
        using var database = new SqliteDatabase();
        var journal = new Journal();
        using var provider = new ServiceCollection()
            .AddSingleton(journal)
            .AddScoped<Tracker>()
            .AddDbContext<Notebook>((scope, db) => database.Use(db.UseEventTrackers(scope)))
            .BuildInterceptedProvider(providerOptions: new() { ValidateOnBuild = true, ValidateScopes = true });
        using var scope = provider.CreateScope();
        var db = scope.ServiceProvider.GetRequiredService<Notebook>();
        db.Database.EnsureCreated();

        db.Notes.Add(new());
        db.SaveChanges();

        Assert.Equal(["Inserted", "note 1 Unchanged"], journal.Entries);
    }

    public sealed class Note
    {
        public int Id { get; set; }
    }

    public sealed class Notebook(DbContextOptions<Notebook> options) : DbContext(options)
    {
        public DbSet<Note> Notes => Set<Note>();
    }

    [EventTrackerFor<Note>, Noted]
    public sealed class Tracker(Journal journal, Notebook db)
    {
        [Post(EntityEvent.Insert)]
        public void Inserted(Note note) => journal.Add($"note {note.Id} {db.Entry(note).State}");
    }
}
