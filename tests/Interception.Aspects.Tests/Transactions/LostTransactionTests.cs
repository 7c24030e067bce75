using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;

namespace Interception.Aspects.Tests.Transactions;

/// <summary>The database ends the transaction under the method, and would commit each later statement by itself.</summary>
public abstract class LostTransactionTests(ContainerKind kind) : TransactionTest(kind)
{
    [Theory, PostgreSql]
    public async Task Call_is_replayed_when_its_connection_is_lost_as_a_save_releases_its_savepoint(Provider provider)
    {
        Replays = true;
        Start(provider);

        foreach (var savesItself in (bool[])[true, false])
        {
            var attempts = 0;
            await Work.RunAsync(async () =>
            {
                Db.Note($"{savesItself} {++attempts}");
                Faults.BeforeReleaseOfSavepoint(attempts == 1 ? ConnectionKiller() : null);
                if (savesItself)
                {
                    await Db.SaveChangesAsync();
                    await Db.Products.ExecuteUpdateAsync(set => set.SetProperty(product => product.Stock, product => product.Stock - 1));
                }
            });
        }

        Assert.Equal(["False 2", "True 2"], Saved);
        Assert.Equal(9, Stock);
    }

    [Theory, PostgreSql, MySql]
    public void Method_that_catches_the_loss_of_its_connection_cannot_write_on(Provider provider)
    {
        Start(provider);

        AssertNothingIsStored(() =>
        {
            ConnectionKiller()();
            Assert.NotNull(Record.Exception(() => Db.Notes.Count()));
        });
    }

    [Theory, MySql]
    public void Method_that_catches_a_deadlock_cannot_write_on(Provider provider)
    {
        Start(provider);

        AssertNothingIsStored(() => LoseDeadlock(() => Db.Database.ExecuteSqlRaw("update Meters set Reading = 1 where Id = 1")));
        AssertNothingIsStored(() => LoseDeadlock(() => _ = Db.Meters.FromSqlRaw("select * from Meters for update").ToList()));
        AssertNothingIsStored(() => LoseDeadlock(() =>
        {
            Db.Meters.Find(1).Reading++;
            Db.SaveChanges();
        }));
    }

    [Theory, MySql]
    public void Deadlock_that_is_caught_around_a_nested_call_fails_the_outer_one(Provider provider)
    {
        Start(provider);

        AssertNothingIsStored(() => LoseDeadlock(() => Work.Run(() => BypassEF("update Meters set Reading = 1 where Id = 1"))));
    }

    [Theory, MySql]
    public void Call_after_a_deadlock_builds_on_the_winners_change(Provider provider)
    {
        Start(provider);
        Save("mine");
        var note = Db.Notes.Single();

        Assert.ThrowsAny<DbException>(() => Work.Run(() =>
            throw LoseDeadlock(() => Db.Database.ExecuteSqlRaw("update Meters set Reading = 1 where Id = 1"), "update Notes set Text = 'winner'")));
        Work.Run(() => note.Text += ", loser");

        Assert.Equal(["winner, loser"], Saved);
    }

    [Theory, MySql]
    public void Statement_that_commits_by_itself_is_a_warning(Provider provider)
    {
        Start(provider);
        Work.Run(() => Db.Note("a"));
        Assert.Empty(Warnings);

        Work.Run(() =>
        {
            Db.Database.ExecuteSqlRaw("truncate Meters");
            Db.Note("b");
        });

        Assert.Equal(["a", "b"], Saved);
        Assert.StartsWith("MySQL ended the transaction of [Transactional] Work.Run", Assert.Single(Warnings).Message);
    }

    /// <summary>Makes a call that writes before and after <paramref name="loseTransaction"/>, in each way that EF has.</summary>
    private void AssertNothingIsStored(Action loseTransaction)
    {
        var error = Assert.Throws<InvalidOperationException>(() => Work.Run(() =>
        {
            Save("before");
            loseTransaction();
            Assert.Throws<InvalidOperationException>(() => Save("after"));
            Assert.Throws<InvalidOperationException>(() => Db.Products.ExecuteUpdate(set => set.SetProperty(product => product.Stock, 0)));
            Assert.Throws<InvalidOperationException>(() => Work.Run(() => Db.Note("nested")));
        }));

        Assert.Contains("on a deadlock or a lost connection", error.Message);
        Assert.Empty(Saved);
        Assert.Equal(10, Stock);
    }

    /// <summary>
    /// Locks the product, while a rival that has written more locks the meter and then waits for the product. Whichever asks second,
    /// the server rolls back the smaller transaction. Returns the error that <paramref name="touchMeter"/> gets.
    /// </summary>
    private Exception LoseDeadlock(Action touchMeter, string winnersChange = "do 0")
    {
        Elsewhere(db => db.Database.ExecuteSqlRaw("replace into Meters (Id, Reading) values (1, 0)"));
        Db.Database.ExecuteSqlRaw("update Products set Stock = 3");
        using var hasMeter = new ManualResetEventSlim();
        var rival = Task.Factory.StartNew(
            () => Elsewhere(db =>
            {
                using var transaction = db.Database.BeginTransaction();
                db.AddRange(Enumerable.Range(0, 30).Select(_ => new Supplier()));
                db.SaveChanges();
                db.Database.ExecuteSqlRaw("update Meters set Reading = 7");
                hasMeter.Set();
                db.Database.ExecuteSqlRaw("update Products set Stock = Stock");
                db.Database.ExecuteSqlRaw(winnersChange);
                transaction.Commit();
                return 0;
            }),
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        Assert.True(hasMeter.Wait(TimeSpan.FromMinutes(1)));

        var error = Record.Exception(touchMeter);
        rival.Wait();
        Assert.Contains("Deadlock", error?.ToString());
        return error;
    }

    private void BypassEF(string sql)
    {
        using var command = Db.Database.GetDbConnection().CreateCommand();
        command.Transaction = Db.Database.CurrentTransaction.GetDbTransaction();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    public sealed class OnAutofac() : LostTransactionTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : LostTransactionTests(ContainerKind.Microsoft);
}
