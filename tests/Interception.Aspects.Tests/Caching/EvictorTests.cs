using System.Transactions;
using Interception.Caching;

namespace Interception.Aspects.Tests.Caching;

public abstract class EvictorTests(ContainerKind kind) : WithCache(kind)
{
    [Fact]
    public async Task Evictor_drops_the_entries_with_its_tags_on_every_node()
    {
        var distributed = new FakeDistributedCache();
        await using var reader = Host<Prices>(distributed);
        await using var writer = Host<Importer>(distributed, services => services.AddCacheEvictor());
        int[] ReadAll(int ifRun) => [.. Enumerable.Range(1, 3).Select(id => reader.Get<Prices>().Run(id, () => ifRun))];
        ReadAll(10);

        await writer.Get<Importer>().ImportAsync([1, 3]);
        Clock.Advance(TimeSpan.FromSeconds(5));

        Assert.Equal([20, 10, 20], ReadAll(20));
    }

    [Theory]
    [InlineData(true, 30)]
    [InlineData(false, 10)]
    public async Task Evictor_waits_for_the_commit(bool commits, int expected)
    {
        await using var app = Host<Prices>(more: services => services.AddCacheEvictor());
        var prices = app.Get<Prices>();
        await prices.GetAsync(1, 10);

        using (var scope = new TransactionScope(TransactionScopeAsyncFlowOption.Enabled))
        {
            await app.Get<ICacheEvictor>().EvictAsync("price:1");
            using (new TransactionScope(TransactionScopeOption.Suppress, TransactionScopeAsyncFlowOption.Enabled))
            {
                Assert.Equal(10, await prices.GetAsync(1, 20));
            }

            if (commits)
            {
                scope.Complete();
            }
        }

        Assert.Equal(expected, await prices.GetAsync(1, 30));
    }

    [Fact]
    public async Task Work_that_was_deferred_before_an_eviction_neither_reads_a_stale_entry_nor_leaves_one()
    {
        await using var app = Host<Prices>(more: services => services.AddCacheEvictor());
        var prices = app.Get<Prices>();
        await prices.GetAsync(1, 10);
        var seen = 0;
        Func<ValueTask> work;

        using (var scope = CommitScope.Begin(app.Services))
        {
            await CommitScope.AfterCommitAsync(async () => seen = await prices.GetAsync(1, 20));
            await app.Get<ICacheEvictor>().EvictAsync("price:1");
            work = scope.TakeWork();
        }

        await work();

        Assert.Equal((20, 30), (seen, await prices.GetAsync(1, 30)));
    }

    [Fact]
    public async Task Null_tag_is_refused_and_a_star_is_told_once_to_be_no_wildcard()
    {
        await using var app = Host(services => services.AddCacheEvictor());
        var evictor = app.Get<ICacheEvictor>();

        await Assert.ThrowsAsync<ArgumentException>(async () => await evictor.EvictAsync("a", null));
        await evictor.EvictAsync("price:*");
        await evictor.EvictAsync("*");

        Assert.Contains("no wildcard", Assert.Single(Warnings(app)), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Evictor_without_a_HybridCache_says_what_to_add()
    {
        await using var app = Build(services => services.AddCacheEvictor());

        var error = Assert.ThrowsAny<Exception>(app.Get<ICacheEvictor>).GetBaseException();

        Assert.Contains("AddHybridCache()", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Rule_for_all_classes_leaves_the_packages_own_evictor_alone()
    {
        await using var app = Build(
            services => services.AddCacheEvictor().AddTransient<Stock>().AddHybridCache(),
            options => options.ForClasses("**.Caching.**").SkipUnsupported().Append(new LogAttribute()));

        await app.Get<Stock>().CountAsync();

        Assert.Contains(app.Logs, entry => entry.Message.Contains("Stock.CountAsync", StringComparison.Ordinal));
        Assert.DoesNotContain(app.Logs, entry => entry.Message.Contains("EvictAsync", StringComparison.Ordinal));
    }

    // begin-snippet: caching-evictor
    public sealed class Importer(ICacheEvictor cache)
    {
        public async Task ImportAsync(int[] changedIds) => await cache.EvictAsync(changedIds.Select(id => $"price:{id}"));
    }
    // end-snippet

    public class Stock(ICacheEvictor cache)
    {
        public virtual ValueTask CountAsync() => cache.EvictAsync("stock");
    }

    public sealed class OnAutofac() : EvictorTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : EvictorTests(ContainerKind.Microsoft);
}
