using System.Transactions;
using Interception.Caching;

namespace Interception.Aspects.Tests.Caching;

public abstract class InTransactionTests(ContainerKind kind) : WithCache(kind)
{
    [Fact]
    public async Task Nothing_is_read_or_stored_inside_a_transaction()
    {
        await using var app = Host<Prices>();
        var prices = app.Get<Prices>();
        await prices.GetAsync(1, 10);

        using (CommitScope.Begin(app.Services))
        {
            Assert.Equal((20, 20), (await prices.GetAsync(1, 20), await prices.GetAsync(2, 20)));
        }

        using (new TransactionScope(TransactionScopeAsyncFlowOption.Enabled))
        {
            Assert.Equal((30, 30), (await prices.GetAsync(1, 30), await prices.GetAsync(2, 30)));
        }

        Assert.Equal((10, 40), (await prices.GetAsync(1, 40), await prices.GetAsync(2, 40)));
    }

    [Theory]
    [InlineData(true, 30)]
    [InlineData(false, 10)]
    public async Task Eviction_waits_for_the_commit(bool commits, int expected)
    {
        await using var app = Host<Prices>();
        var prices = app.Get<Prices>();
        await prices.GetAsync(1, 10);
        Func<ValueTask> afterCommit;

        using (var scope = CommitScope.Begin(app.Services))
        {
            await prices.ChangeAsync(1);
            afterCommit = scope.TakeWork();
        }

        Assert.Equal(10, await prices.GetAsync(1, 20));
        await (commits ? afterCommit() : default);
        Assert.Equal(expected, await prices.GetAsync(1, 30));
    }

    [Theory]
    [InlineData(true, 30)]
    [InlineData(false, 10)]
    public async Task Eviction_waits_for_the_TransactionScope_of_a_synchronous_caller(bool commits, int expected)
    {
        await using var app = Host<Prices>(new FakeDistributedCache(), services => services.AddSingleton<Writer>());
        var prices = app.Get<Prices>();
        prices.Run(1, () => 10);

        using (var scope = new TransactionScope())
        {
            app.Get<Writer>().Change(1);
            using (new TransactionScope(TransactionScopeOption.Suppress))
            {
                Assert.Equal(10, prices.Run(1, () => 20));
            }

            if (commits)
            {
                scope.Complete();
            }
        }

        Assert.Equal(expected, prices.Run(1, () => 30));
    }

    /// <summary>Ends on another thread than the caller's.</summary>
    [AttributeUsage(AttributeTargets.Method)]
    public sealed class WandersAttribute : AspectAttribute
    {
        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            var result = await call.ProceedAsync();
            await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            return result;
        }
    }

    public class Writer
    {
        [Evict("price:{id}"), Wanders]
        public void Change(int id)
        {
        }
    }

    public sealed class OnAutofac() : InTransactionTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : InTransactionTests(ContainerKind.Microsoft);
}
