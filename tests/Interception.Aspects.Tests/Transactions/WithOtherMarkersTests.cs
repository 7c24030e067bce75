using Interception.Caching;
using Interception.EntityFrameworkCore;
using Interception.Resilience;
using Microsoft.EntityFrameworkCore;

namespace Interception.Aspects.Tests.Transactions;

public abstract class WithOtherMarkersTests(ContainerKind kind) : TransactionTest(kind)
{
    [Theory, Sqlite, PostgreSql]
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

    [Theory, Sqlite, PostgreSql]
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

    [Theory, Sqlite, PostgreSql]
    public void Eviction_inside_the_marker_waits_for_the_callers_own_commit(Provider provider)
    {
        Start(provider);
        using var transaction = Db.Database.BeginTransaction();

        Get<Warehouse>().Empty();
        Assert.Equal(10, CountElsewhere());
        transaction.Commit();

        Assert.Equal(0, CountElsewhere());
    }

    private void Start(Provider provider) => Start(provider, services => services.AddScoped<Warehouse>().AddHybridCache());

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

    public sealed class OnAutofac() : WithOtherMarkersTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : WithOtherMarkersTests(ContainerKind.Microsoft);
}
