using System.Transactions;
using Microsoft.EntityFrameworkCore;

namespace Interception.Aspects.Tests.Transactions;

public abstract class CallersTransactionTests(ContainerKind kind) : TransactionTest(kind)
{
    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Call_saves_in_the_callers_transaction_and_leaves_the_commit_to_it(Provider provider)
    {
        Start(provider);
        await using var transaction = await Db.Database.BeginTransactionAsync();

        Work.Run(() => Db.Note("a"));
        Work.Fail(() => Save("b"));

        Assert.Empty(Saved);
        await transaction.CommitAsync();
        Assert.Equal(["a"], Saved);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Deferred_work_waits_for_the_callers_commit_and_can_use_the_context(Provider provider)
    {
        Start(provider);
        await using var transaction = await Db.Database.BeginTransactionAsync();

        Work.Run(() =>
        {
            Db.Note("a");
            Defer(() => Work.Run(() => Db.Note($"after {Saved.Single()}")));
        });
        Work.Fail(() => Defer("failed"));
        Work.Run(() => Defer("second"));

        Assert.Empty(App.Notes);
        await transaction.CommitAsync();
        Assert.Equal(["a", "after a"], Saved);
        Assert.Equal(["second"], App.Notes);
        Assert.Equal(System.Data.ConnectionState.Closed, Db.Database.GetDbConnection().State);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Deferred_work_is_dropped_at_the_callers_rollback(Provider provider)
    {
        Start(provider);
        using (var transaction = Db.Database.BeginTransaction())
        {
            Work.Run(() => Defer("rolled back"));
            transaction.Rollback();
        }

        Assert.Empty(Warnings);
        using (Db.Database.BeginTransaction())
        {
            Work.Run(() => Defer("disposed"));
        }

        Db.Database.BeginTransaction().Commit();
        Assert.Empty(App.Notes);
        Assert.Contains("is dropped", Assert.Single(Warnings).Message);
    }

    [Theory, PostgreSql]
    public void Deferred_work_does_not_run_for_a_commit_of_an_aborted_transaction(Provider provider)
    {
        Start(provider);
        using var transaction = Db.Database.BeginTransaction();
        Work.Run(() => Defer("mail"));
        SwallowFailedStatement();

        Assert.Throws<InvalidOperationException>(transaction.Commit);
        Assert.Empty(App.Notes);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Call_joins_a_borrowed_transaction_unless_it_defers_work(Provider provider)
    {
        Start(provider);
        Db.Database.OpenConnection();
        using var transaction = Db.Database.GetDbConnection().BeginTransaction();
        Db.Database.UseTransaction(transaction);

        Work.Run(() => Work.Run(() => Db.Note("a")));
        var error = Assert.Throws<InvalidOperationException>(() => Work.Run(() =>
        {
            Db.Note("b");
            Defer("mail");
        }));
        transaction.Commit();

        Assert.Contains("UseTransaction", error.Message);
        Assert.Equal(["a"], Saved);
        Assert.Empty(App.Notes);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Without_savepoints_the_caller_cannot_commit_a_failed_call(Provider provider)
    {
        Start(provider, configure: NoSavepoints.Use);
        using (var transaction = Db.Database.BeginTransaction())
        {
            Work.Fail(() => Save("a"));
            Assert.IsType<ShopException>(Assert.Throws<InvalidOperationException>(transaction.Commit).InnerException);
        }

        Db.Database.OpenConnection();
        using var borrowed = Db.Database.GetDbConnection().BeginTransaction();
        Db.Database.UseTransaction(borrowed);
        Work.Fail(() => Save("b"));

        Assert.Throws<InvalidOperationException>(borrowed.Commit);
        Assert.Empty(Saved);
    }

    [Theory, PostgreSql]
    public async Task Call_joins_a_TransactionScope(Provider provider)
    {
        Start(provider);
        using (var scope = new TransactionScope(TransactionScopeAsyncFlowOption.Enabled))
        {
            await Work.RunAsync(() =>
            {
                Db.Note("a");
                Work.Fail(() => Save("b"));
                Defer(() => Save($"after {Saved.Single()}"));
                return Task.CompletedTask;
            });
            Work.Fail(() => Save("c"));
            scope.Complete();
        }

        Assert.Empty(Warnings);
        Assert.Equal(["a", "after a"], Saved);
    }

    [Theory, PostgreSql]
    public void Call_is_undone_with_its_TransactionScope(Provider provider)
    {
        Start(provider);
        using (new TransactionScope())
        {
            Work.Run(() =>
            {
                Db.Note("a");
                Defer("mail");
            });
            Assert.Equal(1, Db.Notes.Count());
        }

        Assert.Empty(Saved);
        Assert.Empty(App.Notes);
    }

    [Theory, PostgreSql]
    public void Call_joins_an_enlisted_transaction(Provider provider)
    {
        Start(provider);
        using var transaction = new CommittableTransaction();
        Db.Database.OpenConnection();
        Db.Database.EnlistTransaction(transaction);

        Work.Run(() =>
        {
            Db.Note("a");
            Defer("mail");
        });

        Assert.Empty(App.Notes);
        transaction.Commit();
        Assert.Equal(["a"], Saved);
        Assert.Equal(["mail"], App.Notes);
    }

    [Theory, PostgreSql]
    public void Call_does_not_join_a_TransactionScope_of_a_weaker_level(Provider provider)
    {
        Start(provider);
        using var scope = new TransactionScope(TransactionScopeOption.Required, new TransactionOptions { IsolationLevel = IsolationLevel.ReadCommitted });

        Assert.Throws<InvalidOperationException>(() => Work.RunSerializable(() => Assert.Fail("It ran.")));
    }

    [Theory, Sqlite]
    public void Failed_call_aborts_a_TransactionScope_that_has_no_savepoints(Provider provider)
    {
        Start(provider);
        var scope = new TransactionScope();

        Work.Fail(() => Db.Note("a"));
        scope.Complete();

        Assert.IsType<ShopException>(Assert.Throws<TransactionAbortedException>(scope.Dispose).InnerException);
    }

    [Theory, Sqlite]
    public void Provider_that_cannot_join_a_TransactionScope_says_so(Provider provider)
    {
        Start(provider);
        using var scope = new TransactionScope();

        Assert.Contains("ambient transaction", Assert.Throws<InvalidOperationException>(() => Work.Run(() => Db.Note("a"))).Message);
    }

    public sealed class OnAutofac() : CallersTransactionTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : CallersTransactionTests(ContainerKind.Microsoft);
}
