using Interception.Resilience;

namespace Interception.Aspects.Tests.Resilience;

public abstract class RetryTests(ContainerKind kind) : WithRemote(kind)
{
    [Fact]
    public async Task Method_of_each_shape_is_repeated_until_it_succeeds()
    {
        await using var app = Start<Client>();
        var client = app.Get<Client>();
        Remote.Error = call => call % 3 == 0 ? null : new IOException();

        Assert.Equal(3, client.Get());
        Assert.Equal(6, await client.GetAsync());
        Assert.Equal(9, await client.GetValueAsync());
        Assert.Equal("a", await client.EchoAsync("a"));
        client.Send();
        await client.SendAsync();
        Assert.Equal(18, Remote.Calls);
    }

    [Fact]
    public async Task Last_of_four_errors_reaches_the_caller_with_its_stack()
    {
        await using var app = Start<Client>();
        Exception[] errors = [new IOException(), new IOException(), new IOException(), new FileNotFoundException()];
        Remote.Error = call => errors[call - 1];

        var error = await Assert.ThrowsAsync<FileNotFoundException>(app.Get<Client>().GetAsync);

        Assert.Same(errors[3], error);
        Assert.Contains("Remote.Call", error.StackTrace!.Split('\n')[0]);
    }

    [Fact]
    public async Task Task_with_several_errors_keeps_them_all()
    {
        await using var app = Start<Client>();
        Remote.FailAlways();

        var task = app.Get<Client>().BothAsync();

        await Assert.ThrowsAsync<IOException>(() => task);
        Assert.Equal(2, task.Exception!.InnerExceptions.Count);
        Assert.Equal(8, Remote.Calls);
    }

    [Fact]
    public async Task Method_has_its_own_number_of_retries_or_opts_out()
    {
        await using var app = Start<Client>();
        Remote.FailAlways();

        Assert.Throws<IOException>(() => app.Get<Client>().Twice());
        Assert.Equal(2, Remote.Calls);
        Assert.Throws<IOException>(() => app.Get<Client>().Once());
        Assert.Equal(3, Remote.Calls);
        Assert.Contains("Retries is 0", app.Get<InterceptionPlan>().ToString());
    }

    [Fact]
    public async Task Waits_grow_on_the_containers_clock_up_to_a_limit()
    {
        await using var app = Start<Client>();
        Remote.FailFirst(20);

        var call = app.Get<Client>().PatientAsync();
        var minutes = new List<double>();
        while (minutes.Count < 20)
        {
            var wait = await Clock.NextWaitAsync();
            Assert.Equal(minutes.Count + 1, Remote.Calls);
            minutes.Add(wait.TotalMinutes);
            Clock.Advance(wait);
        }

        Assert.Equal(21, await call);
        Assert.InRange(minutes[0], 0, 1.5);
        Assert.InRange(minutes.Take(6).Sum(), 20, 50);
        Assert.Equal(100, minutes.Max());
    }

    [Fact]
    public async Task Calls_that_fail_together_do_not_retry_together()
    {
        await using var app = Start<Client>();
        using var stop = new CancellationTokenSource();
        Remote.FailAlways();

        var calls = Enumerable.Range(0, 5).Select(_ => app.Get<Client>().PatientAsync(stop.Token)).ToList();
        var waits = await Task.WhenAll(calls.Select(_ => Clock.NextWaitAsync()));
        await stop.CancelAsync();

        Assert.NotEqual(1, waits.Distinct().Count());
    }

    [Fact]
    public async Task Cancellation_ends_a_wait_with_the_callers_token()
    {
        await using var app = Start<Client>();
        using var stop = new CancellationTokenSource();
        Remote.FailAlways();
        var call = app.Get<Client>().PatientAsync(stop.Token);
        await Clock.NextWaitAsync();

        await stop.CancelAsync();

        var error = await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call.WaitAsync(Clock.Patience));
        Assert.Equal(stop.Token, error.CancellationToken);
        Assert.True(call.IsCanceled);
        Assert.Equal(1, Remote.Calls);
    }

    [Fact]
    public async Task Error_after_any_of_the_callers_tokens_has_fired_is_not_repeated()
    {
        await using var app = Start<Client>();
        using var stop = new CancellationTokenSource();
        Remote.Error = _ =>
        {
            stop.Cancel();
            return new IOException();
        };

        Assert.Throws<IOException>(() => app.Get<Client>().WithTokens(stop.Token, CancellationToken.None));
        Assert.Equal(1, Remote.Calls);
    }

    [Fact]
    public async Task Call_that_is_cancelled_already_runs_once_as_without_the_marker()
    {
        await using var app = Start<Client>();

        Assert.Equal(1, app.Get<Client>().WithTokens(null, new CancellationToken(canceled: true)));
    }

    [Fact]
    public async Task Needs_nothing_registered()
    {
        await using var app = Build(services => services.AddSingleton(Remote).AddSingleton<Plain>());
        Remote.FailFirst(1);

        Assert.Equal(2, await app.Get<Plain>().GetAsync());
    }

    [Fact]
    public async Task Holds_after_the_scope_has_ended()
    {
        await using var app = Start<Client>();
        Client client;
        using (var scope = app.Services.CreateScope())
        {
            client = scope.ServiceProvider.GetRequiredService<Client>();
        }

        Remote.FailFirst(1);

        Assert.Equal(2, client.Get());
    }

    [Fact]
    public async Task Objects_without_a_container_each_wait_on_their_own_clock()
    {
        foreach (var clock in new Clock[] { new(), new() })
        {
            var remote = new Remote();
            remote.FailFirst(1);
            var call = Proxy.Create<Client>(remote, clock).PatientAsync();

            await clock.ElapseAsync();

            Assert.Equal(2, await call);
        }
    }

    [Fact]
    public async Task Concurrent_calls_count_their_attempts_apart()
    {
        await using var app = Start<Client>();
        var client = app.Get<Client>();
        Remote.FailAlways();

        await Task.WhenAll(Enumerable.Range(0, 50).Select(_ => Task.Run(() => Assert.ThrowsAsync<IOException>(client.GetAsync))));

        Assert.Equal(200, Remote.Calls);
    }

    [Retry(DelayMilliseconds = 0)]
    public class Client(Remote remote)
    {
        public int Get() => remote.Call();

        public void Send() => remote.Call();

        public Task<int> GetAsync() => remote.CallAsync();

        public async ValueTask<int> GetValueAsync() => await remote.CallAsync();

        public async Task SendAsync() => await remote.CallAsync();

        public Task BothAsync() => Task.WhenAll(remote.CallAsync(), remote.CallAsync());

        public async Task<T> EchoAsync<T>(T value)
        {
            await remote.CallAsync();
            return value;
        }

        public int WithTokens(CancellationToken? first, CancellationToken last) => remote.Call();

        [Retry(Retries = 1, DelayMilliseconds = 0)]
        public int Twice() => remote.Call();

        [Retry(Retries = 0)]
        public int Once() => remote.Call();

        [Retry(Retries = 20, DelayMilliseconds = Clock.Minute)]
        public Task<int> PatientAsync(CancellationToken token = default) => remote.CallAsync();
    }

    public class Plain(Remote remote)
    {
        [Retry(DelayMilliseconds = 2)]
        public Task<int> GetAsync() => remote.CallAsync();
    }

    public sealed class OnAutofac() : RetryTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : RetryTests(ContainerKind.Microsoft);
}
