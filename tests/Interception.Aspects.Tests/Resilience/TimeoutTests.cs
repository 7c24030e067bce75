using Interception.Resilience;

namespace Interception.Aspects.Tests.Resilience;

public abstract class TimeoutTests(ContainerKind kind) : WithRemote(kind)
{
    private static readonly TimeSpan Limit = TimeSpan.FromMilliseconds(500);

    [Fact]
    public async Task Method_is_stopped_at_its_limit_and_not_before()
    {
        await using var app = Start<Client>();
        var token = CancellationToken.None;
        var call = app.Get<Client>().RunAsync(given => HangAsync(token = given));

        Clock.Advance(Limit - TimeSpan.FromMilliseconds(1));
        Assert.False(token.IsCancellationRequested);
        Clock.Advance(TimeSpan.FromMilliseconds(1));

        var error = await Assert.ThrowsAsync<TimeoutException>(() => call);
        Assert.Equal("Client.RunAsync did not finish within 500 ms.", error.Message);
        Assert.IsType<TaskCanceledException>(error.InnerException);
    }

    [Fact]
    public async Task Synchronous_method_is_stopped_on_its_callers_thread_and_keeps_its_out_value()
    {
        await using var app = Start<Client>();

        var call = OnOwnThread(() =>
        {
            var thread = 0;
            Assert.Throws<TimeoutException>(() => app.Get<Client>().Block(out thread, CancellationToken.None));
            return thread == Environment.CurrentManagedThreadId;
        });
        await Clock.ElapseAsync();

        Assert.True(await call);
    }

    [Fact]
    public async Task Callers_cancellation_keeps_its_type_and_has_the_callers_token()
    {
        await using var app = Start<Client>();
        using var stop = new CancellationTokenSource();
        var call = app.Get<Client>().RunAsync(HangAsync, stop.Token);

        await stop.CancelAsync();

        var error = await Assert.ThrowsAsync<TaskCanceledException>(() => call.WaitAsync(Clock.Patience));
        Assert.Equal(stop.Token, error.CancellationToken);
        Assert.True(call.IsCanceled);
    }

    [Fact]
    public async Task Method_that_ignores_its_token_gives_its_late_result()
    {
        await using var app = Start<Client>();
        var answer = new TaskCompletionSource<int>();
        var call = app.Get<Client>().RunAsync(_ => answer.Task);

        await Clock.ElapseAsync();
        answer.SetResult(7);

        Assert.Equal(7, await call);
    }

    [Fact]
    public async Task Other_errors_pass_as_they_are_early_or_late()
    {
        await using var app = Start<Client>();
        var (early, late) = (new OperationCanceledException(), new IOException());
        var answer = new TaskCompletionSource<int>();

        Assert.Same(early, await Record.ExceptionAsync(() => app.Get<Client>().RunAsync(_ => throw early)));
        var call = app.Get<Client>().RunAsync(_ => answer.Task);
        Clock.Advance(Limit);
        answer.SetException(late);
        Assert.Same(late, await Record.ExceptionAsync(() => call));
    }

    [Fact]
    public async Task Token_that_a_finished_call_has_kept_never_fires()
    {
        await using var app = Start<Client>();
        var kept = await app.Get<Client>().TokenAsync();

        var later = app.Get<Client>().RunAsync(HangAsync);
        Clock.Advance(Limit);

        await Assert.ThrowsAsync<TimeoutException>(() => later);
        Assert.False(kept.WaitHandle.WaitOne(0));
    }

    [Fact]
    public async Task Retry_repeats_a_time_out_and_each_attempt_has_the_whole_time()
    {
        await using var app = Start<Client>();

        var call = app.Get<Client>().RetriedAsync();

        Assert.Equal(Limit, await Clock.ElapseAsync());
        Assert.Equal(Limit, await Clock.ElapseAsync());
        Assert.Equal(3, await call);
    }

    [Fact]
    public async Task Self_call_that_is_stopped_by_the_outer_limit_ends_as_the_outer_time_out()
    {
        await using var app = Start<Client>();
        var call = app.Get<Client>().HurriedAsync(HangAsync);

        await Clock.ElapseAsync();

        Assert.Contains("within 100 ms", (await Assert.ThrowsAsync<TimeoutException>(() => call)).Message);
    }

    [Fact]
    public async Task Method_opts_out_with_an_infinite_limit()
    {
        await using var app = Start<Client>();

        Assert.Equal(1, app.Get<Client>().Unlimited());
        Assert.Contains("its limit is infinite", app.Get<InterceptionPlan>().ToString());
    }

    private static Task<int> HangAsync(CancellationToken token) => new TaskCompletionSource<int>().Task.WaitAsync(Clock.Patience, token);

    [Timeout(500)]
    public class Client(Remote remote)
    {
        public async Task<int> RunAsync(Func<CancellationToken, Task<int>> work, CancellationToken token = default) => await work(token);

        public ValueTask<CancellationToken> TokenAsync(CancellationToken token = default) => new(token);

        public int Block(out int thread, in CancellationToken token)
        {
            thread = Environment.CurrentManagedThreadId;
            return HangAsync(token).Result;
        }

        [Retry(DelayMilliseconds = 0)]
        public Task<int> RetriedAsync(CancellationToken token = default) => remote.Call() < 3 ? HangAsync(token) : Task.FromResult(remote.Calls);

        [Timeout(100)]
        public Task<int> HurriedAsync(Func<CancellationToken, Task<int>> work, CancellationToken token = default) => RunAsync(work, token);

        [Timeout(Timeout.Infinite)]
        public int Unlimited() => remote.Call();
    }

    public sealed class OnAutofac() : TimeoutTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : TimeoutTests(ContainerKind.Microsoft);
}
