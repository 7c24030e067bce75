using System.Transactions;
using Microsoft.Extensions.Logging;

namespace Interception.Aspects.Tests.Transactions;

public sealed class CommitScopeTests : IDisposable
{
    private readonly Journal _journal = new();
    private readonly LogRecorder _logs = new();
    private readonly ServiceProvider _services;

    public CommitScopeTests() => _services = new ServiceCollection().AddSingleton<ILoggerFactory>(_logs).BuildServiceProvider();

    public void Dispose() => _services.Dispose();

    [Fact]
    public async Task Without_a_transaction_work_runs_now_and_its_error_is_the_callers()
    {
        await DeferAsync("now");

        Assert.False(CommitScope.IsInTransaction);
        Assert.Equal(["now"], _journal.Entries);
        await Assert.ThrowsAsync<ShopException>(async () => await CommitScope.AfterCommitAsync(() => throw new ShopException()));
    }

    [Fact]
    public async Task Work_runs_in_order_and_past_an_error()
    {
        using var scope = CommitScope.Begin(_services);
        await DeferAsync("a");
        await CommitScope.AfterCommitAsync(() => throw new ShopException());
        await DeferAsync("b");
        Assert.True(CommitScope.IsInTransaction);

        var work = scope.TakeWork();
        Assert.False(CommitScope.IsInTransaction);
        Assert.Empty(_journal.Entries);
        await work();

        Assert.Equal(["a", "b"], _journal.Entries);
        Assert.IsType<ShopException>(Assert.Single(_logs.Entries).Exception);
        Assert.Throws<InvalidOperationException>(scope.TakeWork);
    }

    [Fact]
    public async Task Inner_scope_drops_its_work_or_passes_it_on()
    {
        using var outer = CommitScope.Begin(_services);
        using (CommitScope.Begin(_services))
        {
            await DeferAsync("dropped");
        }

        using (var inner = CommitScope.Begin(_services))
        {
            await DeferAsync("passed on");
            await CommitScope.AfterCommitAsync(inner.TakeWork());
        }

        Assert.Empty(_journal.Entries);
        await outer.TakeWork()();
        Assert.Equal(["passed on"], _journal.Entries);
    }

    [Fact]
    public async Task Work_from_parallel_tasks_is_all_kept()
    {
        using var scope = CommitScope.Begin(_services);

        await Parallel.ForAsync(0, 1000, (_, _) => DeferAsync("x"));
        await scope.TakeWork()();

        Assert.Equal(1000, _journal.Entries.Length);
    }

    [Fact]
    public async Task Task_that_outlives_its_scope_is_outside_it()
    {
        var release = new TaskCompletionSource();
        Task later;
        using (CommitScope.Begin(_services))
        {
            later = Task.Run(async () =>
            {
                await release.Task;
                await DeferAsync($"open: {CommitScope.IsInTransaction}");
            });
        }

        release.SetResult();
        await later;

        Assert.Equal(["open: False"], _journal.Entries);
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(true, true)]
    [InlineData(false, true)]
    public async Task Work_follows_the_innermost_TransactionScope(bool commits, bool isInsideScope)
    {
        using var scope = isInsideScope ? CommitScope.Begin(_services) : null;
        using (var transaction = new TransactionScope(TransactionScopeAsyncFlowOption.Enabled))
        {
            await DeferAsync("a");
            if (commits)
            {
                transaction.Complete();
            }

            Assert.True(CommitScope.IsInTransaction);
            Assert.Empty(_journal.Entries);
        }

        await (scope?.TakeWork()?.Invoke() ?? default);
        Assert.Equal(commits ? ["a"] : [], _journal.Entries);
    }

    [Fact]
    public async Task Scope_inside_a_TransactionScope_can_drop_its_work()
    {
        using (var transaction = new TransactionScope(TransactionScopeAsyncFlowOption.Enabled))
        {
            using (CommitScope.Begin(_services))
            {
                await DeferAsync("dropped");
            }

            transaction.Complete();
        }

        Assert.Empty(_journal.Entries);
    }

    private ValueTask DeferAsync(string note) => CommitScope.AfterCommitAsync(async () =>
    {
        await Task.Yield();
        _journal.Add(note);
    });
}
