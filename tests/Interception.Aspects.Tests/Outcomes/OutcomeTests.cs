using Interception.Aspects.Tests.Resilience;
using Interception.Resilience;

namespace Interception.Aspects.Tests.Outcomes;

public abstract class OutcomeTests(ContainerKind kind) : WithRemote(kind)
{
    private static readonly Dictionary<string, Func<Shapes, Task>> Calls = new()
    {
        ["value"] = shapes => Task.FromResult(shapes.Value()),
        ["value, caught by a synchronous step"] = shapes => Task.FromResult(shapes.Plain()),
        ["void"] = shapes => Task.Run(shapes.Nothing),
        ["task"] = shapes => shapes.TaskAsync(),
        ["task that throws early"] = shapes => shapes.EarlyAsync(),
        ["value task"] = shapes => shapes.ValueTaskAsync().AsTask(),
        ["iterator"] = shapes => Task.FromResult(shapes.Items().ToList()),
        ["stream"] = shapes => shapes.ItemsAsync().ToListAsync().AsTask(),
        ["moved to another thread"] = shapes => Task.FromResult(shapes.Moved()),
    };

    public static TheoryData<string> ShapeNames => [.. Calls.Keys];

    [Theory]
    [MemberData(nameof(ShapeNames))]
    public async Task Error_that_an_inner_marker_answers_is_recovered_and_the_next_call_succeeds(string shape)
    {
        await using var app = Start<Shapes>();
        var shapes = app.Get<Shapes>();
        Remote.FailFirst(1);

        await Calls[shape](shapes);
        await Calls[shape](shapes);

        Assert.Equal(["Recovered IOException", "Succeeded"], app.Notes);
    }

    [Fact]
    public async Task Declared_failure_is_failed_whoever_made_it()
    {
        await using var app = Start<Subject>(configure: Reply.Declare);
        var subject = app.Get<Subject>();
        Remote.FailAlways();

        subject.Echo(new Reply());
        subject.Echo(new Reply("no"));
        subject.Echo<object>(new Reply("no"));
        subject.Echo<Reply>(null);
        await subject.CaughtAsync();

        Assert.Equal(["Succeeded", "Failed", "Failed", "Succeeded", "Failed IOException"], app.Notes);
    }

    [Fact]
    public async Task Failure_of_an_undeclared_type_is_a_success()
    {
        await using var app = Start<Subject>();

        app.Get<Subject>().Echo(new Reply("no"));

        Assert.Equal(["Succeeded"], app.Notes);
    }

    [Fact]
    public async Task Only_the_last_attempt_counts()
    {
        await using var app = Start<Subject>();
        Remote.FailFirst(1);

        Assert.Equal(2, await app.Get<Subject>().RetriedAsync());
        Assert.Equal(["Succeeded"], app.Notes);
    }

    [Fact]
    public async Task Error_of_an_inner_marker_is_recovered_although_the_method_has_succeeded()
    {
        await using var app = Start<Subject>();

        await app.Get<Subject>().SpoiltAsync();

        Assert.Equal(["Recovered TimeoutException"], app.Notes);
    }

    [Fact]
    public async Task Fallback_is_recovered_for_the_markers_outside_it()
    {
        await using var app = Start<Subject>();

        app.Get<Subject>().Skipped();

        Assert.Equal(["Recovered"], app.Notes);
        Assert.Equal(0, Remote.Calls);
    }

    [Fact]
    public async Task Of_two_runs_at_once_one_success_is_enough()
    {
        await using var app = Start<Subject>();
        var slow = new TaskCompletionSource<int>();
        var runs = new Queue<Func<Task<int>>>([() => slow.Task, () => Task.FromResult(7)]);

        var pending = app.Get<Subject>().HedgedAsync(runs);
        slow.SetException(new IOException());

        Assert.Equal(7, await pending);
        Assert.Equal(["Succeeded"], app.Notes);
    }

    [Fact]
    public async Task Error_that_the_method_catches_from_its_own_call_is_its_own_affair()
    {
        await using var app = Start<Subject>(configure: Reply.Declare);
        Remote.FailAlways();

        await app.Get<Subject>().CallerAsync();

        Assert.Equal(["Failed IOException", "Succeeded"], app.Notes);
    }

    [Fact]
    public async Task Marker_that_has_not_asked_for_tracking_is_told_to()
    {
        await using var app = Start<Subject>();

        var error = Assert.Throws<InvalidOperationException>(() => app.Get<Subject>().Untracked());

        Assert.Contains("context.TrackOutcome()", error.Message);
    }

    [Fact]
    public async Task Warning_of_a_marker_is_logged_once_and_the_marker_runs()
    {
        await using var app = Start<Grumbled>();

        app.Get<Grumbled>().Run();
        app.Get<Grumbled>().Run();

        var warning = Assert.Single(app.Logs).Message;
        Assert.StartsWith("INT033", warning);
        Assert.Contains("Grumbled.Run()", warning);
        Assert.Contains("[Grumbling] on the method runs here, but it is {slow}.", warning);
        Assert.EndsWith("Hurry.", warning);
        Assert.Equal(["ran", "ran"], app.Notes);
    }

    [Fact]
    public void Object_without_a_container_logs_the_warning_too()
    {
        var logs = new LogRecorder();

        Proxy.Create<Grumbled>(logs);

        Assert.StartsWith("INT033", Assert.Single(logs.Entries).Message);
    }

    [Judged]
    public class Shapes(Remote remote)
    {
        [Swallow]
        public int Value() => remote.Call();

        [SwallowAtOnce]
        public int Plain() => remote.Call();

        [Swallow]
        public void Nothing() => remote.Call();

        [Swallow]
        public async Task TaskAsync() => await remote.CallAsync();

        [Swallow]
        public Task<int> EarlyAsync() => Task.FromResult(remote.Call());

        [Swallow]
        public async ValueTask<int> ValueTaskAsync() => await remote.CallAsync();

        [Swallow]
        public IEnumerable<int> Items()
        {
            yield return remote.Call();
        }

        [Swallow]
        public async IAsyncEnumerable<int> ItemsAsync()
        {
            yield return await remote.CallAsync();
        }

        [Elsewhere(Order = -1), Swallow]
        public int Moved() => remote.Call();
    }

    [Judged]
    public class Subject(Remote remote)
    {
        public T Echo<T>(T value) => value;

        [CatchError]
        public async Task<Reply> CaughtAsync()
        {
            await remote.CallAsync();
            return new();
        }

        public async Task<bool> CallerAsync() => await CaughtAsync() is not null;

        [Retry(DelayMilliseconds = 0)]
        public Task<int> RetriedAsync() => remote.CallAsync();

        [Swallow, FailsAfterwards(Order = 1)]
        public Task<int> SpoiltAsync() => remote.CallAsync();

        [OpenBreaker]
        public int Skipped() => remote.Call();

        [Twice]
        public Task<int> HedgedAsync(Queue<Func<Task<int>>> runs) => runs.Dequeue()();

        [Untracked]
        public int Untracked() => remote.Call();
    }

    public class Grumbled
    {
        [Grumbling]
        public void Run()
        {
        }
    }

    private sealed class SwallowAtOnceAttribute : AspectAttribute
    {
        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call) => new(Intercept(call));

        public override T Intercept<T>(Invocation<T> call)
        {
            T result = default;
            Record.Exception(() => result = call.Proceed());
            return result;
        }
    }

    private sealed class ElsewhereAttribute : AspectAttribute
    {
        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call) => await Task.Run(() => call.ProceedAsync().AsTask());
    }

    private sealed class FailsAfterwardsAttribute : AspectAttribute
    {
        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            await call.ProceedAsync();
            throw new TimeoutException();
        }
    }

    private sealed class OpenBreakerAttribute : AspectAttribute
    {
        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            call.MarkAsFallback();
            return default;
        }
    }

    private sealed class TwiceAttribute : AspectAttribute
    {
        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            var (first, second) = (call.Fork().ProceedAsync().AsTask(), call.Fork().ProceedAsync().AsTask());
            await Task.WhenAny(first);
            return await second;
        }
    }

    private sealed class UntrackedAttribute : AspectAttribute
    {
        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call) =>
            await call.ProceedAsync() is var result && call.OutcomeOf(result) == CallOutcome.Succeeded ? result : default;
    }

    private sealed class GrumblingAttribute : MarkerAttribute
    {
        protected override void Configure(MarkerContext context)
        {
            context.Warn("it is {slow}", "Hurry.");
            context.Use(new NotedAttribute("ran"));
        }
    }

    public sealed class OnAutofac() : OutcomeTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : OutcomeTests(ContainerKind.Microsoft);
}
