using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;

namespace Interception.Aspects.Tests.Transactions;

public abstract class NestedCallTests(ContainerKind kind) : TransactionTest(kind)
{
    [Theory, Sqlite, PostgreSql, MySql]
    public void Nested_call_saves_and_is_undone_with_the_outer_one(Provider provider)
    {
        Start(provider);

        Work.Fail(() => Assert.NotEqual(0, Work.Get(() => Db.Note("inner")).Id));

        Assert.Empty(Saved);
        Assert.Empty(Db.ChangeTracker.Entries());
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Failed_nested_call_is_undone_and_the_outer_one_goes_on(Provider provider)
    {
        Start(provider);

        await Work.RunAsync(async () =>
        {
            Save("before");
            Db.Note("pending");
            await Assert.ThrowsAsync<ShopException>(() => Work.RunAsync(async () =>
            {
                Db.Products.Single().Stock--;
                await Work.RunAsync(() => Db.AddAsync(new Note { Text = "innermost" }).AsTask());
                Db.Note("inner");
                throw new ShopException();
            }));
            Db.Note("after");
        });

        Assert.Equal(["after", "before", "pending"], Saved);
        Assert.Equal(10, Stock);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Nested_call_contains_a_failed_statement(Provider provider)
    {
        Start(provider);

        Work.Run(() =>
        {
            Save("before");
            Assert.ThrowsAny<System.Data.Common.DbException>(() => Work.Run(() => Db.Database.ExecuteSqlRaw("select * from nowhere")));
            Assert.Throws<DbUpdateException>(() => Work.Run(() => Db.Note("before")));
            Db.Note("after");
        });

        Assert.Equal(["after", "before"], Saved);
    }

    [Theory, PostgreSql]
    public void Nested_call_that_swallows_a_failed_statement_fails_alone(Provider provider)
    {
        Start(provider);

        Work.Run(() =>
        {
            Db.Note("outer");
            Assert.Throws<InvalidOperationException>(() => Work.Run(() =>
            {
                SwallowFailedStatement();
                Db.Note("inner");
            }));
        });

        Assert.Equal(["outer"], Saved);
    }

    [Theory, MySql]
    public void Nested_call_is_held_against_the_level_that_the_server_has_chosen(Provider provider)
    {
        Start(provider);

        var error = Assert.Throws<InvalidOperationException>(() => Work.Run(() => Work.RunSerializable(() => Assert.Fail("It ran."))));
        Work.Run(() => Work.RunReadCommitted(() => Db.Note("weaker")));

        Assert.Contains("the transaction that it would join has RepeatableRead", error.Message);
        Assert.Equal(["weaker"], Saved);
    }

    [Theory, PostgreSql]
    public void Nested_call_may_ask_for_a_weaker_level_and_not_for_a_stronger_one(Provider provider)
    {
        Start(provider);

        Work.RunSerializable(() => Work.RunReadCommitted(() => Db.Note("weaker")));
        var error = Assert.Throws<InvalidOperationException>(() => Work.Run(() => Work.RunSerializable(() => Assert.Fail("It ran."))));

        Assert.Contains("needs the isolation level Serializable, and the transaction that it would join has ReadCommitted", error.Message);
        Assert.Equal(["weaker"], Saved);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Without_savepoints_a_failed_nested_call_fails_the_outer_one(Provider provider)
    {
        Start(provider, configure: NoSavepoints.Use);

        Work.Run(() => Work.Run(() => Db.Note("fine")));
        var error = Assert.Throws<InvalidOperationException>(() => Work.Run(() => Work.Fail(() => Save("inner"))));

        Assert.IsType<ShopException>(error.InnerException);
        Assert.Equal(["fine"], Saved);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Outer_call_that_does_not_wait_for_a_nested_one_fails_with_it(Provider provider)
    {
        Start(provider);
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var release = new TaskCompletionSource();
        Task inner = null;

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => Work.RunAsync(() =>
        {
            Save("outer");
            inner = Work.RunAsync(() =>
            {
                started.SetResult();
                return release.Task;
            });
            return started.Task;
        }));
        release.SetResult();

        await Assert.ThrowsAsync<InvalidOperationException>(() => inner);
        Assert.Contains("still running", error.Message);
        Work.Run(() => Db.Note("next"));
        Assert.Equal(["next"], Saved);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Call_on_another_context_commits_on_its_own(Provider provider)
    {
        StartWithAudit(provider);

        Work.Fail(() =>
        {
            Save("shop");
            Get<AuditWork>().Run(() =>
            {
                Get<AuditDb>().Add(new Note());
                Defer("audit");
                Work.Run(() => Defer("shop"));
            });
        });

        Assert.Empty(Saved);
        Assert.Equal(1, Get<AuditDb>().Notes.Count());
        Assert.Equal(["audit"], App.Notes);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Deferred_work_follows_its_own_transaction_past_a_call_on_another_context(Provider provider)
    {
        StartWithAudit(provider);

        Work.Run(() => Assert.Throws<ShopException>(() => Get<AuditWork>().Run(() =>
        {
            Defer("audit");
            Work.Run(() => Defer("shop"));
            throw new ShopException();
        })));

        Assert.Equal(["shop"], App.Notes);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Context_that_shares_the_transaction_joins_the_call(Provider provider)
    {
        Start(provider, services => services.AddScoped<AuditWork>().AddDbContext<AuditDb>(Connect));
        var audit = Get<AuditDb>();
        audit.Database.SetDbConnection(Db.Database.GetDbConnection());

        Work.Run(() =>
        {
            audit.Database.UseTransaction(Db.Database.CurrentTransaction.GetDbTransaction());
            Get<AuditWork>().Run(() =>
            {
                audit.Add(new Note { Text = "audit" });
                Defer(() => App.Get<Journal>().Add(Saved.Single()));
            });
        });

        Assert.Equal(["audit"], App.Notes);
    }

    private void StartWithAudit(Provider provider)
    {
        Start(provider, services => services.AddScoped<AuditWork>().AddDbContext<AuditDb>(NewSqlite()));
        Get<AuditDb>().Database.EnsureCreated();
    }

    public sealed class OnAutofac() : NestedCallTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : NestedCallTests(ContainerKind.Microsoft);
}
