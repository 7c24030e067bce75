using Interception.Aspects.Tests.Resilience;
using Interception.Caching;

namespace Interception.Aspects.Tests.Caching;

public abstract class FillTests(ContainerKind kind) : WithCache(kind)
{
    private static readonly AsyncLocal<int> Ambient = new();

    [Fact]
    public async Task Concurrent_misses_run_the_method_once_and_each_gets_its_own_copy()
    {
        await using var app = Host<Lists>();
        var gate = new Gate();

        var calls = Enumerable.Range(1, 10).Select(n => app.Get<Lists>().RunAsync(() => gate.ThenAsync<object>(new List<int> { n }))).ToList();
        gate.Open();

        var results = await Task.WhenAll(calls);
        Assert.All(results, result => Assert.Equal([1], (List<int>)result));
        Assert.Distinct(results, ReferenceEqualityComparer.Instance);
    }

    [Fact]
    public async Task Misses_on_many_threads_run_the_method_once_for_each_key()
    {
        await using var app = Host<Prices>(new FakeDistributedCache());
        var runs = new int[50];

        await Parallel.ForAsync(0, 1000, new ParallelOptions { MaxDegreeOfParallelism = 16 }, async (n, token) =>
            await app.Get<Prices>().RunAsync(n / 20, () => Task.FromResult(Interlocked.Increment(ref runs[n / 20])), token));

        Assert.All(runs, count => Assert.Equal(1, count));
    }

    [Fact]
    public async Task Method_has_its_callers_ambient_values()
    {
        await using var app = Host<Prices>(new FakeDistributedCache());
        using var source = new CancellationTokenSource();
        Ambient.Value = 7;

        Assert.Equal(7, await app.Get<Prices>().RunAsync(1, () => Task.FromResult(Ambient.Value), source.Token));
    }

    [Fact]
    public async Task Cancelled_filler_does_not_return_while_its_method_runs_and_its_result_is_not_kept()
    {
        await using var app = Host<Prices>();
        using var source = new CancellationTokenSource();
        var gate = new Gate();
        var filler = app.Get<Prices>().RunAsync(1, () => gate.ThenAsync(10), source.Token);
        var waiter = app.Get<Prices>().RunAsync(1, () => Task.FromResult(20));

        await source.CancelAsync();
        Assert.False(filler.IsCompleted);
        gate.Open();

        Assert.Equal((10, 20), (await filler, await waiter));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task One_waiter_takes_over_from_a_cancelled_filler(bool tokenIsArgument)
    {
        await using var app = Host<Prices>();
        using var source = new CancellationTokenSource();
        var runs = 0;
        var filler = app.Get<Prices>().RunAsync(1, () => new Gate().ThenAsync(10, source.Token), tokenIsArgument ? source.Token : default);
        var waiters = Enumerable.Range(0, 5).Select(_ => app.Get<Prices>().RunAsync(1, () => Task.FromResult(Interlocked.Increment(ref runs)))).ToList();

        await source.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => filler);
        Assert.All(await Task.WhenAll(waiters), result => Assert.Equal(1, result));
    }

    [Fact]
    public async Task Cancelled_waiter_leaves_at_once_and_the_fill_goes_on()
    {
        await using var app = Host<Prices>();
        using var source = new CancellationTokenSource();
        var gate = new Gate();
        var filler = app.Get<Prices>().RunAsync(1, () => gate.ThenAsync(10));
        var waiter = app.Get<Prices>().RunAsync(1, () => Task.FromResult(20), source.Token);

        await source.CancelAsync();

        Assert.Equal(source.Token, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiter)).CancellationToken);
        gate.Open();
        Assert.Equal(10, await filler);
    }

    [Fact]
    public async Task Waiters_get_the_error_of_the_fill_and_the_next_call_runs_again()
    {
        await using var app = Host<Prices>();
        var failing = new TaskCompletionSource<int>();
        var filler = app.Get<Prices>().RunAsync(1, () => failing.Task);
        var waiter = app.Get<Prices>().RunAsync(1, () => Task.FromResult(20));

        failing.SetException(new IOException());

        await Assert.ThrowsAsync<IOException>(() => filler);
        await Assert.ThrowsAsync<IOException>(() => waiter);
        Assert.Equal(30, await app.Get<Prices>().RunAsync(1, () => Task.FromResult(30)));
    }

    [Fact]
    public async Task Waiter_runs_the_method_itself_if_the_result_cannot_be_copied()
    {
        await using var app = Host<Lists>();
        var gate = new Gate();
        object first = new(), second = new();
        var filler = app.Get<Lists>().RunAsync(() => gate.ThenAsync(first));
        var waiter = app.Get<Lists>().RunAsync(() => Task.FromResult(second));

        gate.Open();

        Assert.Equal((first, second), (await filler, await waiter));
    }

    [Fact]
    public async Task Fill_that_asks_for_its_own_key_does_not_wait_for_itself()
    {
        await using var app = Host<Prices>();
        var prices = app.Get<Prices>();

        Assert.Equal(7, await prices.RunAsync(1, () => prices.RunAsync(2, () => Task.Run(() => prices.RunAsync(1, () => Task.FromResult(7))))));
        Assert.Equal(8, prices.Run(1, () => prices.Run(1, () => 8)));
    }

    [Fact]
    public async Task Waiter_gives_up_on_a_fill_that_is_stuck()
    {
        await using var app = Host<Prices>();
        var gate = new Gate();
        var filler = app.Get<Prices>().RunAsync(1, () => gate.ThenAsync(10));
        var waiter = app.Get<Prices>().RunAsync(1, () => Task.FromResult(20));

        Clock.Advance(TimeSpan.FromSeconds(30));

        Assert.Equal(20, await waiter);
        Assert.Contains("WaitSeconds", Assert.Single(Warnings(app)), StringComparison.Ordinal);
        gate.Open();
        Assert.Equal(10, await filler);
    }

    [Fact]
    public async Task Concurrent_misses_share_a_result_that_is_too_large_to_store()
    {
        await using var app = Host<Lists>();
        var (gate, runs) = (new Gate(), 0);
        Task<object> LoadAsync() => app.Get<Lists>().RunAsync(() => gate.ThenAsync<object>(new byte[(2 << 20) + Interlocked.Increment(ref runs)]));

        var calls = Enumerable.Range(0, 5).Select(_ => LoadAsync()).ToList();
        gate.Open();

        Assert.All(await Task.WhenAll(calls), result => Assert.Equal((2 << 20) + 1, ((byte[])result).Length));
        Assert.Equal(1, runs);
        await LoadAsync();
        Assert.Equal(2, runs);
        Assert.Contains("MaximumPayloadBytes", Assert.Single(Warnings(app)), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Method_runs_under_its_callers_synchronization_context_after_a_distributed_miss()
    {
        await using var app = Host<Prices>(new FakeDistributedCache());
        using var ui = new UiThread();

        for (var id = 0; id < 10; id++)
        {
            Assert.Equal(1, await ui.RunAsync(() => app.Get<Prices>().RunAsync(id, () => Task.FromResult(SynchronizationContext.Current == ui ? 1 : 0))));
        }
    }

    [Fact]
    public async Task Synchronous_caller_under_a_synchronization_context_is_not_blocked_by_a_distributed_miss()
    {
        await using var app = Host<Prices>(new FakeDistributedCache());
        using var ui = new UiThread();

        Assert.Equal(1, await ui.RunAsync(() => Task.FromResult(app.Get<Prices>().Run(1, () => SynchronizationContext.Current == ui ? 1 : 0))));
    }

    public class Lists
    {
        [Cache]
        public Task<object> RunAsync([NotInKey] Func<Task<object>> body) => body();
    }

    public sealed class OnAutofac() : FillTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : FillTests(ContainerKind.Microsoft);
}
