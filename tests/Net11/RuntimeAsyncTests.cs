using System.Reflection;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.Tests;

/// <summary>A guarded class that a framework constructs, which its hooks intercept in either mode.</summary>
public class RuntimeAsyncTests
{
    private static readonly AsyncLocal<string> Ambient = new();

    [Fact]
    public void The_subjects_are_runtime_async_and_this_is_that_runtime()
    {
        Assert.Equal(11, Environment.Version.Major);
        Assert.True(typeof(Job<>).GetMethod("AnswerAsync").MethodImplementationFlags.HasFlag(MethodImplAttributes.Async));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Each_kind_of_task_gives_its_own_result(bool suspends)
    {
        using var container = TestContainer.Build(_ => { });
        var job = Make(container, suspends);

        await job.RunAsync();
        await job.TickAsync();
        var results = (await job.AnswerAsync(false), await job.CountAsync(7), await job.NameAsync("ann"), await job.PairAsync("one", 2.5m));

        Assert.Equal((false, 7, "ann", ("one", 2.5m)), results);
        Assert.Equal(["RunAsync", "TickAsync", "AnswerAsync", "CountAsync", "NameAsync", "PairAsync"], container.Notes());
        Assert.Equal(6, job.Runs);
    }

    [Fact]
    public async Task A_refusal_and_an_error_fail_the_task()
    {
        using var container = TestContainer.Build(_ => { });
        var job = Make(container, suspends: true);

        var (refused, failed) = (job.RefusedAsync(), job.FailAsync());

        await Assert.ThrowsAsync<GuardRefusedException>(() => refused);
        await Assert.ThrowsAsync<FormatException>(() => failed);
        Assert.Equal(1, job.Runs);
        Assert.Null(Ambient.Value);
    }

    [Fact]
    public async Task The_hook_does_not_wait_for_a_context_that_the_method_has_left()
    {
        using var container = TestContainer.Build(_ => { });
        var (job, gate, original) = (Make(container, suspends: true), new TaskCompletionSource(), SynchronizationContext.Current);

        SynchronizationContext.SetSynchronizationContext(new Blocked());
        var call = job.LeaveAsync(gate.Task);
        SynchronizationContext.SetSynchronizationContext(original);
        gate.SetResult();

        Assert.Equal(1, await call.WaitAsync(TimeSpan.FromSeconds(30)));
    }

    private static Job<string> Make(TestContainer container, bool suspends) =>
        ActivatorUtilities.CreateInstance<Job<string>>(container.Resolve<IServiceProvider>(), suspends);

    [Noted]
    public sealed class Job<T>(bool suspends)
    {
        public int Runs { get; private set; }

        public async Task RunAsync() => await WorkAsync();

        public async ValueTask TickAsync() => await WorkAsync();

        public async Task<bool> AnswerAsync(bool answer) => await WorkAsync() && answer;

        public async ValueTask<int> CountAsync(int count) => await WorkAsync() ? count : 0;

        public async Task<string> NameAsync(string name) => await WorkAsync() ? name : "";

        public async ValueTask<(T, TOther)> PairAsync<TOther>(T one, TOther other) => await WorkAsync() ? (one, other) : default;

        [UseGuard<Deny>]
        public async Task<bool> RefusedAsync() => await WorkAsync();

        public async Task<int> FailAsync()
        {
            Ambient.Value = "set by the method";
            await WorkAsync();
            throw new FormatException();
        }

        public async Task<int> LeaveAsync(Task gate)
        {
            await gate.ConfigureAwait(false);
            return 1;
        }

        private async Task<bool> WorkAsync()
        {
            Runs++;
            if (suspends)
            {
                await Task.Yield();
            }

            return true;
        }
    }

    private sealed class Deny : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
    }

    private sealed class Blocked : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object? state)
        {
        }
    }
}
