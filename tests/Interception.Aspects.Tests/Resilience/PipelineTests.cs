using Interception.Resilience;
using Polly;
using Polly.CircuitBreaker;
using Polly.Timeout;

namespace Interception.Aspects.Tests.Resilience;

public abstract class PipelineTests(ContainerKind kind) : WithRemote(kind)
{
    [Fact]
    public async Task Breaker_is_shared_by_objects_and_methods_of_each_shape()
    {
        await using var app = StartWith(pipeline => pipeline.AddCircuitBreaker(new() { MinimumThroughput = 2 }));
        Remote.FailFirst(2);

        Assert.Throws<IOException>(() => app.Get<Client>().Get());
        await Assert.ThrowsAsync<IOException>(app.Get<Client>().SendAsync);

        Assert.Throws<BrokenCircuitException>(() => app.Get<Client>().Get());
        Clock.Advance(TimeSpan.FromMinutes(1));
        Assert.Equal(3, app.Get<Client>().Get());
    }

    [Fact]
    public async Task Pipeline_sees_the_result()
    {
        await using var app = StartWith(pipeline => pipeline.AddRetry(
            new() { Delay = TimeSpan.Zero, ShouldHandle = attempt => new(attempt.Outcome.Result is 1) }));

        Assert.Equal(2, app.Get<Client>().Get());
    }

    [Fact]
    public async Task Synchronous_method_is_repeated_on_its_callers_thread_with_its_original_variables()
    {
        await using var app = StartWith(pipeline => pipeline.AddRetry(new()).AddTimeout(TimeSpan.FromHours(1)));
        var threads = new List<int>();
        Remote.FailFirst(1);

        var call = OnOwnThread(() =>
        {
            var count = 0;
            app.Get<Client>().Count(ref count, threads, CancellationToken.None);
            return (count, Environment.CurrentManagedThreadId);
        });
        await Clock.ElapseAsync();

        var (count, caller) = await call;
        Assert.Equal(1, count);
        Assert.Equal([caller, caller], threads);
    }

    [Fact]
    public async Task Total_time_out_ends_the_waits_of_a_retry_further_in()
    {
        await using var app = StartWith(pipeline => pipeline.AddTimeout(TimeSpan.FromMilliseconds(10)));
        Remote.FailAlways();

        var call = app.Get<Client>().RetriedAsync();
        await Clock.NextWaitAsync();
        Clock.Advance(TimeSpan.FromMilliseconds(10));

        await Assert.ThrowsAsync<TimeoutRejectedException>(() => call.WaitAsync(Clock.Patience));
    }

    [Fact]
    public async Task Callers_cancellation_has_the_callers_token()
    {
        await using var app = StartWith(pipeline => pipeline.AddTimeout(TimeSpan.FromHours(1)));
        using var stop = new CancellationTokenSource();
        var call = app.Get<Client>().HangAsync(stop.Token);

        await stop.CancelAsync();

        Assert.Equal(stop.Token, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call)).CancellationToken);
    }

    [Fact]
    public async Task Token_that_a_finished_call_has_kept_is_not_cancelled_by_a_later_call()
    {
        // Polly pools its tokens only on the system's clock.
        await using var app = Start<Client>(services => services
            .AddSingleton(TimeProvider.System)
            .AddResiliencePipeline("remote", pipeline => pipeline.AddTimeout(TimeSpan.FromHours(1))));
        using var stop = new CancellationTokenSource();
        var kept = app.Get<Client>().Token();

        var later = app.Get<Client>().HangAsync(stop.Token);
        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => later);
        Assert.True(kept.CanBeCanceled);
        Assert.False(kept.IsCancellationRequested);
    }

    [Fact]
    public async Task Time_out_that_cannot_reach_the_method_is_logged_once()
    {
        await using var app = StartWith(pipeline => pipeline.AddTimeout(TimeSpan.FromHours(1)));

        app.Get<Client>().Get();
        app.Get<Client>().Get();

        Assert.StartsWith("Client.Get takes no CancellationToken", Assert.Single(app.Logs, entry => entry.Category == "Interception.Resilience").Message);
    }

    [Fact]
    public async Task Self_call_enters_the_pipeline_unless_its_class_has_entered_it()
    {
        await using var app = StartWith(pipeline => pipeline.AddRetry(new() { MaxRetryAttempts = 1, Delay = TimeSpan.Zero }));
        var client = app.Get<Client>();
        Remote.FailAlways();

        await Assert.ThrowsAsync<IOException>(client.OuterAsync);
        Assert.Equal(2, Remote.Calls);
        Assert.Throws<IOException>(() => client.Bare());
        Assert.Equal(4, Remote.Calls);
        Assert.Throws<IOException>(() => client.ViaMarked());
        Assert.Equal(8, Remote.Calls);
    }

    [Fact]
    public async Task Pipeline_with_a_result_type_falls_back()
    {
        await using var app = Start<Typed>(services => services
            .AddResiliencePipeline("typed", _ => { })
            .AddResiliencePipeline<string, int>("typed", pipeline => pipeline.AddFallback(new() { FallbackAction = _ => Outcome.FromResultAsValueTask(-1) })));
        Remote.FailAlways();

        Assert.Equal(-1, await app.Get<Typed>().SlowAtFirstAsync(1));
    }

    [Fact]
    public async Task Hedged_attempt_has_its_own_arguments_and_the_loser_is_cancelled()
    {
        await using var app = Start<Typed>(services => services.AddResiliencePipeline<string, int>("typed", pipeline => pipeline.AddHedging(new())));

        var call = app.Get<Typed>().SlowAtFirstAsync(1);
        await Clock.ElapseAsync();

        Assert.Equal(2, await call.WaitAsync(Clock.Patience));
        Assert.Equal(2, Remote.Calls);
    }

    [Fact]
    public async Task Missing_pipeline_under_OnProblem_Warn_is_logged_and_the_method_runs()
    {
        await using var app = Start<Typed>(configure: options => options.OnProblem = ProblemAction.Warn);
        Remote.Call();

        Assert.Equal(2, await app.Get<Typed>().SlowAtFirstAsync(1));
        Assert.Contains(app.Logs, entry => entry.Message.Contains("runs without the pipeline 'typed'"));
    }

    private TestApp StartWith(Action<ResiliencePipelineBuilder> configure) => Start<Client>(services => services.AddResiliencePipeline("remote", configure));

    [Resilience("remote")]
    public class Client(Remote remote)
    {
        public int Get() => remote.Call();

        public async Task SendAsync() => await remote.CallAsync();

        public CancellationToken Token(CancellationToken token = default) => token;

        public Task HangAsync(CancellationToken token) => Task.Delay(Clock.Patience, token);

        public void Count(ref int count, List<int> threads, CancellationToken token)
        {
            count++;
            threads.Add(Environment.CurrentManagedThreadId);
            remote.Call();
        }

        [Retry(DelayMilliseconds = 60 * Clock.Minute)]
        public Task<int> RetriedAsync(CancellationToken token = default) => remote.CallAsync();

        public async Task<int> OuterAsync()
        {
            await Task.Yield();
            return Get();
        }

        [NoIntercept]
        [Noted]
        public int Bare() => Get();

        public int ViaMarked() => Marked();

        [Resilience("remote")]
        public int Marked() => remote.Call();
    }

    public class Typed(Remote remote)
    {
        [Resilience<int>("typed")]
        [Doubled]
        public async Task<int> SlowAtFirstAsync(int value, CancellationToken token = default)
        {
            if (remote.Call() == 1)
            {
                await Task.Delay(Timeout.Infinite, token);
            }

            return value;
        }
    }

    public sealed class OnAutofac() : PipelineTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : PipelineTests(ContainerKind.Microsoft);
}
