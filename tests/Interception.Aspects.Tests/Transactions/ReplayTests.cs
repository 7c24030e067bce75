using System.Data.Common;
using System.Transactions;
using Interception.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Interception.Aspects.Tests.Transactions;

public abstract class ReplayTests(ContainerKind kind) : TransactionTest(kind)
{
    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Replay_gets_the_original_arguments_and_change_tracker(Provider provider)
    {
        Replays = true;
        Start(provider, services => services.AddScoped<Flaky>());
        var product = Db.Products.Single();
        Db.Note("caller's");
        var note = new Note { Text = "argument" };

        await Get<Flaky>().TakeAsync(1, note);

        Assert.Equal(["take 2 of 10 for note 0", "take 2 of 10 for note 0", "committed"], App.Notes);
        Assert.Equal(["argument", "caller's"], Saved);
        Assert.Equal((8, 8), (Stock, product.Stock));
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Replay_adds_an_argument_whose_key_EF_had_generated(Provider provider)
    {
        Replays = true;
        Start(provider, services => services.AddScoped<Flaky>());

        Get<Flaky>().Add(new Review());

        Assert.Equal(1, Elsewhere(db => db.Set<Review>().Count()));
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Only_the_outermost_call_is_replayed(Provider provider)
    {
        Replays = true;
        Start(provider);
        var (outer, inner) = (0, 0);

        Work.Run(() =>
        {
            Db.Note($"outer {++outer}");
            Work.Run(() =>
            {
                if (++inner < 3)
                {
                    Faults.Transient(Db);
                }
            });
        });

        Assert.Equal(["outer 3"], Saved);
    }

    [Theory, PostgreSql, MySql]
    public async Task Methods_own_time_out_is_not_replayed_and_reaches_the_caller(Provider provider)
    {
        Replays = true;
        Start(provider);
        var (error, attempts) = (new TimeoutException(), 0);

        Assert.Same(error, Record.Exception(() => Work.Run(Fail)));
        Assert.Same(error, await Record.ExceptionAsync(() => Work.RunAsync(() => Task.Run(() => Work.Run(Fail)))));

        Assert.Equal(2, attempts);
        Assert.Empty(Saved);

        void Fail()
        {
            Save($"attempt {++attempts}");
            throw error;
        }
    }

    [Theory, PostgreSql]
    public void Call_is_replayed_after_its_connection_is_lost(Provider provider)
    {
        Replays = true;
        Start(provider);
        var attempts = 0;

        Work.Run(() =>
        {
            Save($"attempt {++attempts}");
            if (attempts == 1)
            {
                Work.Run(() => Db.Database.ExecuteSqlRaw("select pg_terminate_backend(pg_backend_pid())"));
            }
        });

        Assert.Equal(["attempt 2"], Saved);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Commit_with_an_unknown_outcome_is_not_replayed(Provider provider)
    {
        Replays = true;
        Start(provider, configure: options => options.AddInterceptors(new LostAnswer()));
        var attempts = 0;

        var error = Assert.Throws<TransactionInDoubtException>(() => Work.Run(() =>
        {
            Db.Note($"attempt {++attempts}");
            Defer("mail");
        }));

        Assert.IsType<TimeoutException>(error.InnerException);
        Assert.Equal(["attempt 1"], Saved);
        Assert.Empty(App.Notes);
        Assert.Null(Db.Database.CurrentTransaction);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Commit_that_the_database_refuses_throws_its_error(Provider provider)
    {
        Start(provider);
        var defer = provider == Provider.OnSqlite
            ? "pragma defer_foreign_keys = on"
            : """alter table "Notes" alter constraint "FK_Notes_Customers_CustomerId" initially deferred""";

        Assert.ThrowsAny<DbException>(() => Work.Run(() =>
        {
            Db.Database.ExecuteSqlRaw(defer);
            Db.Note("a").CustomerId = 404;
        }));

        Work.Run(() => Db.Note("b"));
        Assert.Equal(["b"], Saved);
    }

    [Theory, PostgreSql]
    public void Serialization_failure_is_replayed_on_fresh_rows(Provider provider)
    {
        Replays = true;
        Start(provider);
        var product = Db.Products.Single();
        var attempts = 0;

        Work.RunSerializable(() =>
        {
            Db.Products.Single().Stock--;
            if (++attempts == 1)
            {
                Task.Run(() => SetStock(5)).Wait();
            }
        });

        Assert.Equal((2, 4, 4), (attempts, Stock, product.Stock));
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Call_after_a_failed_one_reads_fresh_rows(Provider provider)
    {
        Start(provider);
        Work.Fail(() => Assert.Equal(10, Db.Products.Single().Stock));
        SetStock(5);

        Work.Run(() => Db.Products.Single().Stock--);

        Assert.Equal(4, Stock);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Call_after_a_conflict_reloads_what_was_tracked_before_and_keeps_pending_changes(Provider provider)
    {
        Start(provider);
        var product = Db.Products.Include(it => it.Reviews).Single();
        var edited = Work.Get(() => Db.Note("old"));
        var order = Work.Get(() => Db.Add(new Order { Parcels = [new()], Remarks = { new() } }).Entity);
        edited.Text = "edited";
        Elsewhere(db =>
        {
            var theirs = db.Products.Single();
            (theirs.Stock, theirs.Size.Height) = (5, 2);
            theirs.Reviews.Add(new());
            return db.SaveChanges();
        });

        await Assert.ThrowsAsync<DbUpdateConcurrencyException>(TakeAsync);
        Assert.Equal(10, product.Stock);
        await TakeAsync();

        Assert.Equal((4, 1, 2), (Stock, product.Reviews.Count, product.Size.Height));
        Assert.Equal(["edited"], Saved);
        Assert.Single(order.Parcels);

        Task TakeAsync() => Work.RunAsync(async () => (await Db.Products.SingleAsync()).Stock--);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Deferred_work_runs_once_after_the_commit_and_its_failure_replays_nothing(Provider provider)
    {
        Replays = true;
        Start(provider);
        var attempts = 0;

        Work.Run(() =>
        {
            Db.Note($"attempt {++attempts}");
            Defer(() => throw new TimeoutException());
            Work.Run(() => Defer("nested"));
            Work.Fail(() => Work.Run(() => Defer("failed")));
            Defer(() => App.Get<Journal>().Add($"{Saved.Single()}, retries: {Db.Database.CreateExecutionStrategy().RetriesOnFailure}"));
        });

        Assert.Equal(["nested", "attempt 1, retries: True"], App.Notes);
        Assert.IsType<TimeoutException>(Assert.Single(Warnings).Exception);
    }

    public sealed class DoubledAttribute : AspectAttribute
    {
        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            call.Arguments.Set(0, call.Arguments.Get<int>(0) * 2);
            return call.ProceedAsync();
        }
    }

    [Transactional<ShopDb>]
    public sealed class Flaky(ShopDb db, Journal journal)
    {
        private int _attempts;

        [Doubled]
        public async Task TakeAsync(int count, Note note)
        {
            var product = await db.Products.SingleAsync();
            journal.Add($"take {count} of {product.Stock} for note {note.Id}");
            product.Stock -= count;
            db.Add(note);
            await CommitScope.AfterCommitAsync(() =>
            {
                journal.Add("committed");
                return default;
            });
            SaveAndFailOnce();
        }

        public void Add(Review review)
        {
            db.Products.Single().Reviews.Add(review);
            SaveAndFailOnce();
        }

        private void SaveAndFailOnce()
        {
            db.SaveChanges();
            if (++_attempts == 1)
            {
                Faults.Transient(db);
            }
        }
    }

    private sealed class LostAnswer : DbTransactionInterceptor
    {
        public override void TransactionCommitted(DbTransaction transaction, TransactionEndEventData eventData) => throw new TimeoutException();
    }

    public sealed class OnAutofac() : ReplayTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : ReplayTests(ContainerKind.Microsoft);
}
