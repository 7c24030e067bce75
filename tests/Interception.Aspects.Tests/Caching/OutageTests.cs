using Microsoft.Extensions.Caching.Distributed;
using Microsoft.Extensions.Caching.Hybrid;

namespace Interception.Aspects.Tests.Caching;

public abstract class OutageTests(ContainerKind kind) : WithCache(kind)
{
    private readonly FakeDistributedCache _distributed = new();

    [Theory]
    [InlineData("get")]
    [InlineData("set")]
    [InlineData("get set remove")]
    public async Task Method_runs_and_memory_still_caches_while_the_distributed_cache_fails(string operations)
    {
        await using var app = Host<Prices>(_distributed);
        var prices = app.Get<Prices>();
        _distributed.Fail(operations.Split(' '));

        Assert.Equal((10, 10), (await prices.UntaggedAsync(1, 10), await prices.UntaggedAsync(1, 20)));
        Assert.Equal((10, 10), (await prices.GetAsync(1, 10), await prices.GetAsync(1, 20)));
        Assert.StartsWith("The distributed cache failed", Assert.Single(Warnings(app)), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Cache_that_does_not_answer_holds_up_one_call_for_two_seconds_and_is_tried_again_later()
    {
        await using var app = Host<Prices>(_distributed);
        var prices = app.Get<Prices>();
        var gate = new Gate();
        _distributed.Before = _ => gate.PassAsync();
        var first = prices.GetAsync(1, 10);
        await gate.Reached;

        Clock.Advance(TimeSpan.FromSeconds(2));
        Assert.Equal((10, 20), (await first, await prices.GetAsync(2, 20)));

        gate.Open();
        Clock.Advance(TimeSpan.FromSeconds(5));
        await prices.GetAsync(3, 30);
        Assert.Single(_distributed.EntryKeys);
    }

    [Fact]
    public async Task Client_that_asks_for_HybridCache_while_that_is_being_made_does_not_fail_the_start()
    {
        await using var app = Host<Prices>(more: services => services.AddSingleton<IDistributedCache>(root =>
        {
            _distributed.Connecting = () => root.GetService<HybridCache>();
            return _distributed;
        }));

        Assert.Equal((10, 10), (await app.Get<Prices>().GetAsync(1, 10), await app.Get<Prices>().GetAsync(1, 20)));
    }

    [Fact]
    public async Task Caller_can_cancel_its_wait_for_the_distributed_cache_and_fails_no_other()
    {
        await using var app = Host<Prices>(_distributed);
        using var source = new CancellationTokenSource();
        var gate = new Gate();
        _distributed.Before = _ => gate.PassAsync();
        var first = app.Get<Prices>().RunAsync(1, () => Task.FromResult(10), source.Token);
        var second = app.Get<Prices>().RunAsync(1, () => Task.FromResult(20));

        await source.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => first);
        gate.Open();
        Assert.Equal(20, await second);
    }

    [Fact]
    public async Task Eviction_that_fails_does_not_fail_the_call_and_holds_on_its_own_node()
    {
        await using var app = Host<Prices>(_distributed);
        var prices = app.Get<Prices>();
        await prices.GetAsync(1, 10);
        _distributed.Fail("remove");

        await prices.ChangeAsync(1);

        Assert.Equal(20, await prices.GetAsync(1, 20));
        Assert.Contains(Warnings(app), warning => warning.StartsWith("Evictions have not reached", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Eviction_that_failed_reaches_other_nodes_when_the_cache_is_back()
    {
        await using var writer = Host<Prices>(_distributed);
        await using var reader = Host<Prices>(_distributed);
        var removed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await reader.Get<Prices>().GetAsync(1, 10);
        _distributed.Fail("remove");
        await writer.Get<Prices>().ChangeAsync(1);

        _distributed.Fail();
        _distributed.Removed = _ => removed.TrySetResult();
        Clock.Advance(TimeSpan.FromSeconds(5));
        await removed.Task;

        Assert.Equal(20, await reader.Get<Prices>().GetAsync(1, 20));
    }

    public sealed class OnAutofac() : OutageTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : OutageTests(ContainerKind.Microsoft);
}
