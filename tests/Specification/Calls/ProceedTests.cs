using System.Threading.Tasks.Sources;

namespace Interception.Tests;

public class ProceedTests
{
    private static readonly AroundAttribute Pass = new(call => call.ProceedAsync());

    [Fact]
    public void Arguments_can_be_read_and_replaced()
    {
        var service = Scripted.Resolve<Subject>(new AroundAttribute(call =>
        {
            call.Arguments.Set(1, call.Arguments.Get<int>(0) * 10);
            return call.ProceedAsync();
        }));

        Assert.Equal(22, service.Add(2, 3));
    }

    [Fact]
    public void A_wrong_argument_type_or_index_is_named()
    {
        Arguments seen = default;
        Scripted.Resolve<Subject>(new AroundAttribute(call => Task.FromResult<object?>((seen = call.Arguments).Count))).Add(1, 2);

        Assert.Contains("Parameter 'a' of", Assert.Throws<InvalidCastException>(() => seen.Get<string>(0)).Message);
        Assert.Contains("is of type int, and cannot be set to null", Assert.Throws<ArgumentException>(() => seen.Set<string?>(1, null)).Message);
        Assert.Contains("has 2 parameters", Assert.Throws<ArgumentOutOfRangeException>(() => seen.Get<int>(2)).Message);
    }

    [Fact]
    public void Replacing_an_in_argument_leaves_the_callers_variable_alone()
    {
        var service = Scripted.Resolve<Subject>(new AroundAttribute(call =>
        {
            call.Arguments.Set(0, 9);
            return call.ProceedAsync();
        }));
        var mine = 1;

        Assert.Equal((9, 1), (service.Read(in mine), mine));
    }

    [Fact]
    public async Task A_call_can_be_skipped_and_its_result_replaced()
    {
        var service = Scripted.Resolve<Subject>(new AroundAttribute(_ => Task.FromResult<object?>(99)));
        var stale = 5;

        Assert.Equal((99, 99, 99), (service.Add(1, 1), await service.CountAsync(), service.Fill(out stale)));
        Assert.Equal((0, 0), (service.Calls, stale));
    }

    [Fact]
    public async Task Each_proceed_runs_the_inner_steps_and_the_target_once()
    {
        var entered = 0;
        var thrice = new AroundAttribute(async call =>
        {
            entered++;
            await Task.Delay(1);
            await call.ProceedAsync();
            await call.ProceedAsync();
            return await call.ProceedAsync();
        });
        using var container = Scripted.Container<Subject, Subject>(ProxyKind.Subclass, thrice, new NotedAttribute());

        Assert.Equal(3, await container.Resolve<Subject>().CountAsync());
        Assert.Equal(1, entered);
        Assert.Equal(["CountAsync", "CountAsync", "CountAsync"], container.Notes());
    }

    [Fact]
    public async Task A_step_can_proceed_twice_at_once()
    {
        var gate = new TaskCompletionSource();
        var hedge = new AroundAttribute(async call => (await Task.WhenAll(call.ProceedAsync(), call.ProceedAsync())).Cast<int>().Sum());
        var service = Scripted.Resolve<Subject>(hedge, Pass);

        var pending = service.WaitAsync(gate.Task);
        Assert.Equal(2, service.Calls);
        gate.SetResult();

        Assert.Equal(1 + 2, await pending);
    }

    [Fact]
    public void A_fork_has_arguments_of_its_own() => Assert.Equal(101 + 3, Scripted.Resolve<Subject>(new ForkingAttribute()).Add(1, 2));

    [Fact]
    public void The_synchronous_path_is_used_for_synchronous_methods_when_there_is_one()
    {
        using var container = Scripted.Container<Subject, Subject>(ProxyKind.Subclass, Pass, new BothWaysAttribute());
        var service = container.Resolve<Subject>();

        service.Add(1, 2);
        _ = service.CountAsync();

        Assert.Equal(["sync", "async"], container.Notes());
    }

    [Fact]
    public async Task A_pooled_ValueTask_is_consumed_exactly_once()
    {
        var source = new CountingSource();
        var service = Scripted.Resolve<Subject>(new NotedAttribute(), Pass, new CatchErrorAttribute());

        Assert.Equal(7, await service.FromSourceAsync(source));
        await service.WithoutResultAsync(source);

        Assert.Equal(2, source.Consumed);
    }

    [Fact]
    public void A_null_task_stays_null() => Assert.Null(Scripted.Resolve<Subject>(Pass).NullAsync());

    [Fact]
    public void The_invocation_describes_the_real_class()
    {
        var probe = new ProbeAttribute();
        using var container = Scripted.Container<Subject, Subject>(ProxyKind.Subclass, probe);
        using var scope = container.BeginLifetimeScope();
        var service = scope.Resolve<Subject>();

        service.Echo("x");

        var closed = typeof(Subject).GetMethod(nameof(Subject.Echo))!.MakeGenericMethod(typeof(string));
        Assert.Equal([closed, typeof(Subject), service, probe, probe, scope.Resolve(TestContainer.ScopeService)], probe.Seen);
    }

    public class Subject
    {
        public int Calls { get; private set; }

        public virtual int Add(int a, int b) => a + b + (0 * Calls++);
        public virtual int Read(in int value) => value;
        public virtual int Fill(out int value) => value = ++Calls;
        public virtual T Echo<T>(T value) => value;
        public virtual Task<int> CountAsync() => Task.FromResult(++Calls);
        public virtual Task? NullAsync() => null;
        public virtual ValueTask<int> FromSourceAsync(IValueTaskSource<int> source) => new(source, 0);
        public virtual ValueTask WithoutResultAsync(IValueTaskSource source) => new(source, 0);

        public virtual async Task<int> WaitAsync(Task gate)
        {
            var number = ++Calls;
            await gate;
            return number;
        }
    }

    private sealed class CountingSource : IValueTaskSource<int>, IValueTaskSource
    {
        public int Consumed { get; private set; }

        public int GetResult(short token) => 7 + (0 * Consumed++);
        void IValueTaskSource.GetResult(short token) => Consumed++;
        public ValueTaskSourceStatus GetStatus(short token) => ValueTaskSourceStatus.Succeeded;
        public void OnCompleted(Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags) => continuation(state);
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class ForkingAttribute : AspectAttribute
    {
        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            var fork = call.Fork();
            fork.Arguments.Set(1, 100);
            return (T)(object)((int)(object)(await fork.ProceedAsync())! + (int)(object)(await call.ProceedAsync())!);
        }
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class BothWaysAttribute : AspectAttribute
    {
        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            Journal.Of(call).Add("async");
            return call.ProceedAsync();
        }

        public override T Intercept<T>(Invocation<T> call)
        {
            Journal.Of(call).Add("sync");
            return call.Proceed();
        }
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class ProbeAttribute : AspectAttribute
    {
        public object?[] Seen { get; private set; } = [];

        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            Seen = [call.Method, call.TargetType, call.Target, call.GetMarker<ProbeAttribute>(), call.Metadata.Get<ProbeAttribute>(), call.Services.GetService(TestContainer.ScopeService)];
            return call.ProceedAsync();
        }
    }
}
