using Interception.Caching;
using Interception.EntityFrameworkCore;
using Interception.Resilience;
using Microsoft.EntityFrameworkCore;

namespace Interception.Aspects.Tests.Transactions;

public abstract class WithOtherMarkersTests(ContainerKind kind) : TransactionTest(kind)
{
    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Retry_gets_past_the_conflicts_of_concurrent_calls(Provider provider)
    {
        Start(provider);

        await Task.WhenAll(Enumerable.Range(0, 4).Select(index => Task.Run(async () =>
        {
            await using var scope = App.Services.CreateAsyncScope();
            var db = scope.ServiceProvider.GetRequiredService<ShopDb>();
            db.Note($"caller {index}");
            await (index % 2 == 0 ? db.Products.LoadAsync() : Task.CompletedTask);
            await scope.ServiceProvider.GetRequiredService<Warehouse>().TakeAsync();
        })));

        Assert.Equal(6, Stock);
        Assert.Equal(["caller 0", "caller 1", "caller 2", "caller 3"], Saved);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Cache_is_passed_by_inside_a_call_and_evicted_only_by_its_commit(Provider provider)
    {
        Start(provider);
        var warehouse = Get<Warehouse>();
        Assert.Equal(10, warehouse.Count());

        await Work.RunAsync(async () =>
        {
            await warehouse.TakeAsync();
            Assert.Equal(9, warehouse.Count());
            Assert.Equal(10, CountElsewhere());
        });

        Assert.Equal(9, CountElsewhere());
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Eviction_inside_the_marker_waits_for_the_callers_own_commit(Provider provider)
    {
        Start(provider);
        using var transaction = Db.Database.BeginTransaction();

        Get<Warehouse>().Empty();
        Assert.Equal(10, CountElsewhere());
        transaction.Commit();

        Assert.Equal(0, CountElsewhere());
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Commit_whose_reply_is_lost_is_not_repeated_and_evicts(Provider provider)
    {
        Start(provider);
        var warehouse = Get<Warehouse>();
        Func<Task>[] calls =
        [
            warehouse.TakeAsync,
            () => Work.RunAsync(warehouse.TakeAsync),
            () => Get<Caller>().WrapAsync(() => Work.RunAsync(warehouse.TakeAsync), keepsCause: true),
            () => Get<Caller>().WrapAsync(() => Work.RunAsync(warehouse.TakeAsync), keepsCause: false),
        ];

        foreach (var call in calls)
        {
            var before = warehouse.Count();
            Faults.LoseReplyToCommit();
            Assert.NotNull(await Record.ExceptionAsync(call));
            Assert.Equal((before - 1, before - 1), (Stock, warehouse.Count()));
        }
    }

    [Theory, PostgreSql]
    public async Task Eviction_follows_its_own_methods_commit_in_a_scope_of_its_own(Provider provider)
    {
        Start(provider);
        Assert.Equal(10, CountElsewhere());

        await Assert.ThrowsAsync<ShopException>(() => Work.RunAsync(async () =>
        {
            await using var scope = App.Services.CreateAsyncScope();
            await scope.ServiceProvider.GetRequiredService<Warehouse>().TakeAsync();
            Assert.Equal(9, CountElsewhere());
            throw new ShopException();
        }));

        Assert.Equal(9, CountElsewhere());
    }

    [Theory, Sqlite, PostgreSql]
    public async Task Eviction_follows_the_callers_own_commit_also_if_its_reply_is_lost(Provider provider)
    {
        Start(provider);

        await TakeAndCommitAsync();
        Assert.Equal(9, CountElsewhere());

        Faults.LoseReplyToCommit();
        await Assert.ThrowsAsync<IOException>(TakeAndCommitAsync);
        Assert.Equal(8, CountElsewhere());
        Assert.Empty(Warnings);

        async Task TakeAndCommitAsync()
        {
            await using var transaction = await Db.Database.BeginTransactionAsync();
            await Get<Warehouse>().TakeAsync();
            Assert.Equal(Stock, CountElsewhere());
            await transaction.CommitAsync();
        }
    }

    [Theory, Sqlite]
    public async Task Eviction_follows_its_transaction_past_a_failed_call_on_another_context(Provider provider)
    {
        Start(provider, services => services.AddScoped<Warehouse>().AddScoped<AuditWork>().AddDbContext<AuditDb>(NewSqlite()).AddHybridCache());
        Assert.Equal(10, CountElsewhere());

        await Task.Run(() => Work.Run(() => Assert.Throws<ShopException>(() => Get<AuditWork>().Run(() =>
        {
            Get<Warehouse>().TakeAsync().GetAwaiter().GetResult();
            throw new ShopException();
        }))));

        Assert.Equal(9, CountElsewhere());
    }

    [Theory, Sqlite]
    public async Task Call_with_an_eviction_still_joins_a_borrowed_transaction(Provider provider)
    {
        Start(provider);
        await Db.Database.OpenConnectionAsync();
        await using var transaction = await Db.Database.GetDbConnection().BeginTransactionAsync();
        await Db.Database.UseTransactionAsync(transaction);

        await Get<Warehouse>().TakeAsync();
        await transaction.CommitAsync();

        Assert.Equal(9, Stock);
    }

    private void Start(Provider provider) => Start(provider, services => services.AddScoped<Warehouse>().AddScoped<Caller>().AddHybridCache());

    private int CountElsewhere()
    {
        using var scope = App.Services.CreateScope();
        using var flow = ExecutionContext.SuppressFlow();
        return Task.Run(() => scope.ServiceProvider.GetRequiredService<Warehouse>().Count()).Result;
    }

    public sealed class Warehouse(ShopDb db)
    {
        [Cache(Tags = ["stock"])]
        public int Count() => db.Products.Select(product => product.Stock).Single();

        [Evict("stock"), Retry(Retries = 4, DelayMilliseconds = 1), Transactional<ShopDb>]
        public async Task TakeAsync() => (await db.Products.SingleAsync()).Stock--;

        [Transactional<ShopDb>, Evict("stock", Order = 0)]
        public void Empty() => db.Products.Single().Stock = 0;
    }

    public sealed class Caller
    {
        [Retry(DelayMilliseconds = 0)]
        public async Task WrapAsync(Func<Task> call, bool keepsCause)
        {
            try
            {
                await call();
            }
            catch (Exception error)
            {
                throw new IOException("The order failed.", keepsCause ? error : null);
            }
        }
    }

    public sealed class OnAutofac() : WithOtherMarkersTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : WithOtherMarkersTests(ContainerKind.Microsoft);
}
