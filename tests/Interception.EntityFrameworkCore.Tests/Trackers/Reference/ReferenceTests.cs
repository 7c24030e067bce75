using Interception.DependencyInjection;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.EntityFrameworkCore.Tests.Trackers.Reference;

/// <summary>
/// Plays seeded sequences of edits, conflicts and saves on two databases: one with a tracker, and one with a hand-written interceptor.
/// After each step the two contexts have to hold the same, and after each save the two databases.
/// </summary>
public abstract class ReferenceTests(Func<TestDatabase> createDatabase)
{
    private const int Runs = 20;
    private const int Steps = 40;

    public sealed class OnSqlite() : ReferenceTests(() => new SqliteDatabase());

    public sealed class OnPostgreSql() : ReferenceTests(() => new PostgreSqlDatabase());

    [Fact]
    public Task Keep_equals_a_hand_written_interceptor() => CompareAsync<KeepingCartTracker>(FailedSave.Keep);

    [Fact]
    public Task Undo_equals_a_context_whose_failed_saves_never_ran_a_hook() => CompareAsync<UndoingCartTracker>(FailedSave.Undo);

    private static ServiceCollection Services(TestDatabase database, Action<IServiceProvider, DbContextOptionsBuilder> addHooks)
    {
        var services = new ServiceCollection();
        services.AddScoped<CartRules>().AddDbContext<CartDb>((scope, db) =>
        {
            database.Use(db);
            addHooks(scope, db);
        });
        return services;
    }

    private async Task CompareAsync<TTracker>(FailedSave mode)
        where TTracker : class
    {
        using TestDatabase first = createDatabase(), second = createDatabase();
        using var tracked = Services(first, (scope, db) => db.UseEventTrackers(scope)).AddScoped<TTracker>().BuildInterceptedProvider();
        using var plain = Services(second, (scope, db) => db.AddInterceptors(new HandWrittenInterceptor(scope.GetRequiredService<CartRules>())))
            .BuildServiceProvider();
        var outcomes = new List<string>();
        for (var seed = 0; seed < Runs; seed++)
        {
            using var play = new Play(mode, seed, tracked, plain);
            var failure = await Record.ExceptionAsync(() => play.RunAsync(Steps));
            Assert.True(failure is null, $"Seed {seed}:\n{string.Join('\n', play.Log)}\n{failure}");
            outcomes.AddRange(play.Outcomes);
        }

        // Sequences that seldom fail a save, or seldom end one, would compare little.
        string[] expected = ["saved", nameof(DbUpdateConcurrencyException), nameof(DbUpdateException), nameof(FormatException)];
        Assert.All(expected, kind => Assert.InRange(outcomes.Count(outcome => outcome == kind), Runs, Runs * Steps));
    }
}
