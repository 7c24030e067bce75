using System.ComponentModel.DataAnnotations;
using Interception.Aspects.Tests.Outcomes;
using Interception.Resilience;
using Polly;

namespace Interception.Aspects.Tests.Resilience;

public abstract class PipelineOutcomeTests(ContainerKind kind) : WithRemote(kind)
{
    private static readonly AsyncLocal<string?> Tenant = new();

    [Fact]
    public async Task Refusal_further_in_is_neither_repeated_nor_waited_for_nor_counted_by_the_breaker()
    {
        await using var app = Start<Untyped>(services => services.AddTransient<Inner>().AddResiliencePipeline("untyped", pipeline => pipeline
            .AddRetry(new() { Delay = TimeSpan.FromHours(1) })
            .AddCircuitBreaker(new() { MinimumThroughput = 2 })));
        var (client, inner) = (app.Get<Untyped>(), app.Get<Inner>());

        await Assert.ThrowsAsync<GuardRefusedException>(() => client.RunAsync(inner.Guarded).WaitAsync(Clock.Patience));
        await Assert.ThrowsAsync<ArgumentRejectedException>(() => client.RunAsync(() => inner.Validated(0)).WaitAsync(Clock.Patience));
        await client.RunAsync(() => inner.Validated(1)).WaitAsync(Clock.Patience);

        Assert.Equal(3, Remote.Calls);
    }

    [Fact]
    public async Task Pipeline_that_handles_every_error_still_runs_a_refused_call_once()
    {
        await using var app = Start<Untyped>(services => services.AddTransient<Inner>().AddResiliencePipeline("untyped", pipeline => pipeline
            .AddRetry(new() { Delay = TimeSpan.Zero, ShouldHandle = new PredicateBuilder().Handle<Exception>() })));

        await Assert.ThrowsAsync<GuardRefusedException>(() => app.Get<Untyped>().RunAsync(app.Get<Inner>().Guarded));

        Assert.Equal(1, Remote.Calls);
    }

    [Fact]
    public async Task Fallback_still_sees_a_refusal()
    {
        await using var app = StartWith(pipeline => pipeline.AddRetry(new() { Delay = TimeSpan.Zero }));
        Remote.FailAlways(new ArgumentRejectedException("id", "It is odd."));

        Assert.Equal(-1, app.Get<Typed>().Get());
        Assert.Equal(1, Remote.Calls);
    }

    [Fact]
    public async Task Fallback_is_recovered_after_an_error_and_behind_an_open_breaker()
    {
        await using var app = StartWith(pipeline => pipeline.AddCircuitBreaker(new() { MinimumThroughput = 2 }));
        Remote.Error = call => call > 1 ? new IOException() : null;

        Assert.Equal([1, -1, -1], Enumerable.Range(0, 3).Select(_ => app.Get<Typed>().Get()));
        Assert.Equal(["Succeeded", "Recovered IOException", "Recovered"], app.Notes);
    }

    [Fact]
    public async Task Fallback_for_a_result_is_recovered()
    {
        await using var app = StartWith(pipeline => pipeline.AddFallback(
            new() { ShouldHandle = attempt => new(attempt.Outcome.Result == 1), FallbackAction = _ => Outcome.FromResultAsValueTask(0) }));

        Assert.Equal([0, 2], Enumerable.Range(0, 2).Select(_ => app.Get<Typed>().Get()));
        Assert.Equal(["Recovered", "Succeeded"], app.Notes);
    }

    [Fact]
    public async Task Hedged_call_has_succeeded_although_its_loser_was_cancelled()
    {
        await using var app = StartWith(pipeline => pipeline.AddHedging(new()));

        var call = app.Get<Typed>().SlowAtFirstAsync(CancellationToken.None);
        await Clock.ElapseAsync();

        Assert.Equal(2, await call.WaitAsync(Clock.Patience));
        Assert.Equal(["Succeeded"], app.Notes);
    }

    [Fact]
    public async Task Fallback_of_a_synchronous_method_runs_on_the_callers_thread_after_a_wait()
    {
        // The breaker opens during the retries, so no attempt brings the pipeline back to the caller's thread.
        await using var app = StartWith(
            pipeline => pipeline
                .AddRetry(new() { MaxRetryAttempts = 2, Delay = TimeSpan.FromSeconds(1) })
                .AddCircuitBreaker(new() { MinimumThroughput = 2, BreakDuration = TimeSpan.FromHours(1) }),
            fallback: () => Environment.CurrentManagedThreadId);
        Remote.FailAlways();

        var call = OnOwnThread(() => (Fallback: app.Get<Typed>().Get(), Caller: Environment.CurrentManagedThreadId));
        await Clock.ElapseAsync();
        await Clock.ElapseAsync();

        var threads = await call;
        Assert.Equal(threads.Caller, threads.Fallback);
    }

    [Fact]
    public async Task Synchronous_method_keeps_its_callers_context_and_scheduler_and_passes_its_async_locals_back()
    {
        await using var app = StartWith(pipeline => pipeline.AddRetry(new() { Delay = TimeSpan.FromSeconds(1) }));
        var scheduler = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;
        var seen = new List<(SynchronizationContext?, TaskScheduler)>();
        Remote.Error = call =>
        {
            seen.Add((SynchronizationContext.Current, TaskScheduler.Current));
            Tenant.Value = $"tenant {call}";
            return call == 1 ? new IOException() : null;
        };

        var call = Task.Factory.StartNew(() => (app.Get<Typed>().Get(), Tenant.Value), default, TaskCreationOptions.None, scheduler);
        await Clock.ElapseAsync();

        Assert.Equal((2, "tenant 2"), await call.WaitAsync(Clock.Patience));
        Assert.Equal([(null, scheduler), (null, scheduler)], seen);
    }

    private TestApp StartWith(Action<ResiliencePipelineBuilder<int>> inner, Func<int>? fallback = null) =>
        Start<Typed>(services => services.AddResiliencePipeline<string, int>("typed", pipeline =>
            inner(pipeline.AddFallback(new() { FallbackAction = _ => Outcome.FromResultAsValueTask(fallback?.Invoke() ?? -1) }))));

    public class Untyped(Remote remote)
    {
        [Resilience("untyped")]
        public async Task RunAsync(Action work)
        {
            await remote.CallAsync();
            work();
        }
    }

    [Judged, Resilience<int>("typed")]
    public class Typed(Remote remote)
    {
        public int Get() => remote.Call();

        public async Task<int> SlowAtFirstAsync(CancellationToken token)
        {
            var call = remote.Call();
            await Task.Delay(call == 1 ? Clock.Patience : TimeSpan.Zero, token);
            return call;
        }
    }

    public class Inner
    {
        [UseGuard<RetriedErrorTests.Nobody>]
        public void Guarded()
        {
        }

        [Validate]
        public void Validated([Range(1, 9)] int count)
        {
        }
    }

    public sealed class OnAutofac() : PipelineOutcomeTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : PipelineOutcomeTests(ContainerKind.Microsoft);
}
