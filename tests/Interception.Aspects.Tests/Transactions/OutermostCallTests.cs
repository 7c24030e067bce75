using System.Data;
using System.Data.Common;
using Interception.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Interception.Aspects.Tests.Transactions;

public abstract class OutermostCallTests(ContainerKind kind) : TransactionTest(kind)
{
    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Call_is_saved_and_committed_as_one(Provider provider)
    {
        Start(provider);

        await Work.RunAsync(async () =>
        {
            Db.Note("a");
            await Db.SaveChangesAsync();
            Db.Note("b");
            Assert.Empty(Saved);
        });

        Assert.Equal(["a", "b"], Saved);
        Assert.Null(Db.Database.CurrentTransaction);
        Assert.Equal(ConnectionState.Closed, Db.Database.GetDbConnection().State);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Later_save_writes_the_callers_changes_and_none_of_a_failed_calls(Provider provider)
    {
        Start(provider);
        var product = Db.Products.Single();
        var entry = Db.Add(new Note { Text = "caller's" });

        Work.Fail(() =>
        {
            product.Stock = 9;
            Save("saved");
            Db.Note("unsaved");
            product.Stock = 8;
        });

        Assert.Empty(Saved);
        Assert.Equal((EntityState.Added, 0, 10), (entry.State, entry.Entity.Id, product.Stock));
        Assert.Equal(1, Db.SaveChanges());
        Assert.Equal(["caller's"], Saved);
        Assert.Same(product, Db.Products.Single());
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Failed_save_undoes_the_call(Provider provider)
    {
        Start(provider);

        await Assert.ThrowsAsync<DbUpdateException>(() => Work.RunAsync(async () =>
        {
            Db.Note("twice");
            await Db.SaveChangesAsync();
            Db.Note("twice");
        }));

        Assert.Equal(0, await Db.SaveChangesAsync());
        Assert.Empty(Saved);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Cancelled_call_is_rolled_back(Provider provider)
    {
        Start(provider);
        using var source = new CancellationTokenSource();

        var call = Work.RunAsync(
            () =>
            {
                Save("a");
                return source.CancelAsync();
            },
            source.Token);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call);
        Assert.True(call.IsCanceled);
        Work.Run(() => Db.Note("b"));
        Assert.Equal(["b"], Saved);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Failed_rollback_does_not_replace_the_error(Provider provider)
    {
        Start(provider, configure: options => options.AddInterceptors(new FailingRollback()));

        Work.Fail(() => Save("a"));

        Work.Run(() => Db.Note("b"));
        Assert.Equal(["b"], Saved);
    }

    [Theory, PostgreSql]
    public async Task Swallowed_statement_failure_does_not_pass_for_a_commit(Provider provider)
    {
        Start(provider);

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => Work.RunAsync(() =>
        {
            Save("a");
            Defer("mail");
            SwallowFailedStatement();
            return Task.CompletedTask;
        }));

        Assert.Contains("A statement failed inside [Transactional] Work.RunAsync", error.Message);
        Assert.Empty(Saved);
        Assert.Empty(App.Notes);
    }

    [Theory, PostgreSql]
    public void Statement_failure_swallowed_during_the_last_save_does_not_pass_for_a_commit(Provider provider)
    {
        Start(provider);
        Db.SavedChanges += (_, _) => SwallowFailedStatement();

        Assert.Throws<InvalidOperationException>(() => Work.Run(() => Db.Note("a")));
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Method_that_ends_the_transaction_itself_is_an_error(Provider provider)
    {
        Start(provider);

        var error = Assert.Throws<InvalidOperationException>(() => Work.Run(() =>
        {
            Db.Database.RollbackTransaction();
            Db.Note("a");
        }));

        Assert.Contains("ended before the method did", error.Message);
        Assert.Empty(Saved);
    }

    [Theory, PostgreSql]
    public void Transaction_has_the_markers_isolation_level(Provider provider)
    {
        Start(provider);
        var levels = new List<string>();

        Work.Run(Read);
        Work.RunSerializable(Read);

        Assert.Equal(["read committed", "serializable"], levels);

        void Read() => levels.AddRange(Db.Database.SqlQueryRaw<string>("show transaction_isolation"));
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Synchronous_method_stays_on_its_thread_and_uses_the_synchronous_calls(Provider provider)
    {
        var calls = new AsyncCalls();
        Start(provider, configure: options => options.AddInterceptors(calls));
        var caller = Environment.CurrentManagedThreadId;
        Db.SavedChanges += (_, _) => Assert.Equal(caller, Environment.CurrentManagedThreadId);

        Assert.Equal(caller, Work.Get(() =>
        {
            Work.Run(() => Db.Note("a"));
            Work.Fail(() => Db.Note("b"));
            return Environment.CurrentManagedThreadId;
        }));

        Assert.Equal(0, calls.Count);
        Assert.Equal(["a"], Saved);
    }

    [Theory, Sqlite]
    public void Synchronous_method_keeps_its_ref_out_and_span_parameters(Provider provider)
    {
        Replays = true;
        Start(provider, services => services.AddScoped<Counter>());
        var total = 1;

        Get<Counter>().Add([1, 2, 3], 10, ref total, out var length);

        Assert.Equal((14, 3), (total, length));
    }

    [Theory, PostgreSql]
    public async Task Method_starts_in_its_callers_synchronization_context(Provider provider)
    {
        Replays = true;
        Start(provider, services => services.AddScoped<Counter>());
        Npgsql.NpgsqlConnection.ClearAllPools();

        Assert.True(await Task.Run(() =>
        {
            SynchronizationContext.SetSynchronizationContext(new CallersContext());
            return Get<Counter>().HasContextAsync();
        }));
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Call_that_overlaps_another_on_one_context_is_refused(Provider provider)
    {
        Start(provider);
        var release = new TaskCompletionSource();
        var first = Work.RunAsync(async () =>
        {
            await release.Task;
            Db.Note("first");
        });

        var error = Assert.Throws<InvalidOperationException>(() => Work.Run(() => Db.Note("second")));
        release.SetResult();
        await first;

        Assert.Contains("Work.Run was called while [Transactional] Work.RunAsync was running", error.Message);
        Assert.Equal(["first"], Saved);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Task_that_outlives_a_call_gets_its_own_transaction(Provider provider)
    {
        Start(provider);
        var release = new TaskCompletionSource();
        Task later = null;

        Work.Fail(() => later = Task.Run(async () =>
        {
            await release.Task;
            Work.Run(() => Db.Note("later"));
        }));
        release.SetResult();
        await later;

        Assert.Equal(["later"], Saved);
    }

    [Transactional<ShopDb>]
    public sealed class Counter
    {
        private int _attempts;

        public void Add(ReadOnlySpan<int> items, in int bonus, ref int total, out int length)
        {
            (total, length) = (total + items.Length + bonus, items.Length);
            if (++_attempts == 1)
            {
                throw new TimeoutException();
            }
        }

        public Task<bool> HasContextAsync() => Task.FromResult(SynchronizationContext.Current is CallersContext);
    }

    private sealed class CallersContext : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object? state) => Task.Run(() =>
        {
            SetSynchronizationContext(this);
            d(state);
        });
    }

    private sealed class FailingRollback : DbTransactionInterceptor
    {
        public override InterceptionResult TransactionRollingBack(DbTransaction transaction, TransactionEventData eventData, InterceptionResult result) =>
            throw new IOException();
    }

    private sealed class AsyncCalls : DbTransactionInterceptor, ISaveChangesInterceptor
    {
        public int Count { get; private set; }

        public ValueTask<int> SavedChangesAsync(SaveChangesCompletedEventData eventData, int result, CancellationToken cancellationToken = default) =>
            Counted(result);

        public override ValueTask<DbTransaction> TransactionStartedAsync(
            DbConnection connection, TransactionEndEventData eventData, DbTransaction result, CancellationToken cancellationToken = default) => Counted(result);

        public override ValueTask<InterceptionResult> TransactionCommittingAsync(
            DbTransaction transaction, TransactionEventData eventData, InterceptionResult result, CancellationToken cancellationToken = default) =>
            Counted(result);

        public override ValueTask<InterceptionResult> RollingBackToSavepointAsync(
            DbTransaction transaction, TransactionEventData eventData, InterceptionResult result, CancellationToken cancellationToken = default) =>
            Counted(result);

        private ValueTask<T> Counted<T>(T result)
        {
            Count++;
            return new(result);
        }
    }

    public sealed class OnAutofac() : OutermostCallTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : OutermostCallTests(ContainerKind.Microsoft);
}
