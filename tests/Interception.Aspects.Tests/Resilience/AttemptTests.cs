using Interception.Resilience;

namespace Interception.Aspects.Tests.Resilience;

public abstract class AttemptTests(ContainerKind kind) : WithRemote(kind)
{
    private static readonly AsyncLocal<string?> Tenant = new();

    [Fact]
    public async Task Each_attempt_gets_the_original_arguments()
    {
        await using var app = Start<Client>();
        Remote.FailFirst(2);

        Assert.Equal(2, await app.Get<Client>().DoubleAsync(1));
        Assert.Equal(3, Remote.Calls);
    }

    [Fact]
    public async Task Each_attempt_gets_the_original_variables_and_the_caller_those_of_the_last()
    {
        await using var app = Start<Client>();
        Remote.FailFirst(2);
        var total = 10;

        var call = OnOwnThread(() => (app.Get<Client>().Add(1, ref total, out var attempt), attempt));
        await Clock.ElapseAsync();
        await Clock.ElapseAsync();

        Assert.Equal((12, 3), await call);
        Assert.Equal(12, total);
    }

    [Fact]
    public async Task Caller_sees_what_the_last_attempt_stored_before_it_failed()
    {
        await using var app = Start<Client>();
        Remote.FailAlways();
        var count = 0;

        Assert.Throws<IOException>(() => app.Get<Client>().Count(ref count, () => { }));
        Assert.Equal(1, count);
    }

    [Fact]
    public async Task Ref_argument_is_the_callers_own_variable()
    {
        await using var app = Start<Client>();
        var (count, seen) = (0, 0);

        app.Get<Client>().Count(ref count, () => seen = count);

        Assert.Equal(1, seen);
    }

    [Fact]
    public async Task Synchronous_method_is_repeated_on_its_callers_thread_with_its_span_and_lock()
    {
        await using var app = Start<Client>();
        Remote.FailFirst(2);
        var gate = new Lock();

        var call = OnOwnThread(() =>
        {
            Span<bool> held = stackalloc bool[3];
            lock (gate)
            {
                app.Get<Client>().Fill(held, () => gate.IsHeldByCurrentThread);
            }

            return held.ToArray();
        });
        await Clock.ElapseAsync();
        await Clock.ElapseAsync();

        Assert.Equal(new[] { true, true, true }, await call);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Each_attempt_starts_under_the_callers_context(bool isAsync)
    {
        await using var app = Start<Client>();
        using var ui = new UiThread();
        var client = app.Get<Client>();
        var seen = new List<(SynchronizationContext?, string?)>();
        Remote.FailFirst(1);

        var call = ui.RunAsync(() =>
        {
            Tenant.Value = "acme";
            void Look() => seen.Add((SynchronizationContext.Current, Tenant.Value));
            return isAsync ? client.RunAsync(Look) : Task.FromResult(client.Run(Look));
        });
        await Clock.ElapseAsync();
        await call;

        Assert.Equal([(ui, "acme"), (ui, "acme")], seen);
    }

    [Fact]
    public async Task Each_attempt_starts_on_the_callers_scheduler()
    {
        await using var app = Start<Client>();
        var scheduler = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;
        var seen = new List<TaskScheduler>();
        Remote.FailFirst(1);

        var call = new TaskFactory(scheduler).StartNew(() => app.Get<Client>().RunAsync(() => seen.Add(TaskScheduler.Current))).Unwrap();
        await Clock.ElapseAsync();
        await call;

        Assert.Equal([scheduler, scheduler], seen);
    }

    [Fact]
    public async Task Caller_that_blocks_its_context_on_a_call_that_succeeds_does_not_deadlock()
    {
        await using var app = Start<Client>();
        using var ui = new UiThread();
        var answer = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);

        var result = await ui.RunAsync(() =>
        {
            var call = app.Get<Client>().WaitAsync(answer.Task);
            answer.SetResult(7);
            return Task.FromResult(call.GetAwaiter().GetResult());
        });

        Assert.Equal(7, result);
    }

    [Fact]
    public async Task Ambient_value_that_a_synchronous_method_sets_reaches_its_caller()
    {
        await using var app = Start<Client>();
        Remote.FailFirst(1);

        var call = OnOwnThread(() =>
        {
            app.Get<Client>().Run(() => Tenant.Value = $"attempt {Remote.Calls + 1}");
            return Tenant.Value;
        });
        await Clock.ElapseAsync();

        Assert.Equal("attempt 2", await call);
    }

    [Retry(DelayMilliseconds = Clock.Minute)]
    public class Client(Remote remote)
    {
        [Retry(DelayMilliseconds = 0)]
        [Doubled]
        public async Task<int> DoubleAsync(int value)
        {
            await remote.CallAsync();
            return value;
        }

        [Doubled]
        public int Add(int value, ref int total, out int attempt)
        {
            total += value;
            attempt = remote.Calls + 1;
            remote.Call();
            return total;
        }

        [Retry(DelayMilliseconds = 0)]
        public void Count(ref int count, Action then)
        {
            Interlocked.Increment(ref count);
            then();
            remote.Call();
        }

        public void Fill(Span<bool> answers, Func<bool> ask)
        {
            answers[remote.Calls] = ask();
            remote.Call();
        }

        public int Run(Action action)
        {
            action();
            return remote.Call();
        }

        public Task<int> RunAsync(Action action)
        {
            action();
            return remote.CallAsync();
        }

        public async Task<int> WaitAsync(Task<int> answer) => await answer.ConfigureAwait(false);
    }

    public sealed class OnAutofac() : AttemptTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : AttemptTests(ContainerKind.Microsoft);
}
