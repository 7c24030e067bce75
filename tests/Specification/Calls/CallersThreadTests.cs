using System.Transactions;
using Castle.DynamicProxy;

namespace Interception.Tests;

/// <summary>A synchronous method under steps that really await.</summary>
public class CallersThreadTests
{
    private static readonly AroundAttribute Slow = new(async call =>
    {
        await Task.Delay(1).ConfigureAwait(false);
        return await call.ProceedAsync();
    });

    private static readonly Dictionary<string, MarkerAttribute[]> Steps = new()
    {
        ["aspect"] = [Slow],
        ["two aspects"] = [Slow, Slow],
        ["guard"] = [new UseGuardAttribute<SlowGuard>()],
        ["guard and built-in markers"] = [new UseGuardAttribute<SlowGuard>(), new CatchErrorAttribute { Rethrow = true }, new TraceAttribute(), Slow],
        ["built interceptor"] = [new InterceptWithAttribute<SlowInterceptor>()],
        ["aspect, then a synchronous one"] = [Slow, new ProceedsAttribute()],
        ["synchronous aspect, then one that awaits"] = [new ProceedsAttribute(), Slow],
        ["retry"] = [new AroundAttribute(call => call.ProceedAsync().Then(call)), Slow],
    };

    public enum Caller
    {
        Plain,
        WithContext,
        WithScheduler,
    }

    public static TheoryData<string, ProxyKind, Caller> Cases
    {
        get
        {
            var cases = new TheoryData<string, ProxyKind, Caller>();
            foreach (var (steps, caller) in Steps.Keys.SelectMany(_ => Enum.GetValues<Caller>(), (steps, caller) => (steps, caller)))
            {
                cases.Add(steps, ProxyKind.Subclass, caller);
                cases.Add(steps, ProxyKind.Forwarding, caller);
            }

            return cases;
        }
    }

    public static TheoryData<Caller> Callers => [.. Enum.GetValues<Caller>()];

    [Fact]
    public void A_second_attempt_waits_for_the_callers_thread_while_the_first_blocks_it()
    {
        var twice = new AroundAttribute(async call => await Task.WhenAll(Task.Delay(1).Then(call), Task.Delay(1).Then(call)));
        var threads = new List<Thread>();

        Scripted.Resolve<Sleeper>(twice).Sleep(threads);

        Assert.Equal([Thread.CurrentThread, Thread.CurrentThread], threads);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task The_method_runs_inside_the_callers_lock_transaction_context_and_scheduler(string steps, ProxyKind kind, Caller caller)
    {
        using var container = Scripted.Container<Subject, Subject>(kind, Steps[steps]);
        var service = container.Resolve<Subject>();

        var (outside, inside) = await CallAs(caller, () => WithLockAndTransaction(gate => (Surroundings.Here(gate), service.Look(gate))));

        Assert.Equal(outside, inside);
    }

    [Theory]
    [MemberData(nameof(Callers))]
    public async Task So_it_does_after_a_pipe_that_awaits_and_its_out_value_comes_back(Caller caller)
    {
        using var container = TestContainer.With<Piped>();
        var service = container.Resolve<Piped>();

        var (outside, inside) = await CallAs(caller, () => WithLockAndTransaction(gate =>
        {
            service.Look(gate, out var seen);
            return (Surroundings.Here(gate), seen);
        }));

        Assert.Equal(outside, inside);
    }

    [Theory]
    [InlineData(Caller.Plain, false)]
    [InlineData(Caller.Plain, true)]
    [InlineData(Caller.WithScheduler, false)]
    [InlineData(Caller.WithScheduler, true)]
    public async Task An_interceptor_finds_no_context_where_the_caller_had_none(Caller caller, bool isIterator)
    {
        var seen = new List<SynchronizationContext>();
        var service = Scripted.Resolve<Subject>(new AroundAttribute(async call =>
        {
            seen.Add(SynchronizationContext.Current);
            await Task.Delay(1);
            var result = await call.ProceedAsync();
            seen.Add(SynchronizationContext.Current);
            return result;
        }));

        await CallAs(caller, () => isIterator ? service.ThreadIds().Single() : service.ThreadId());

        Assert.Equal([null, null], seen);
    }

    [Fact]
    public async Task An_interceptor_can_move_the_call_with_Task_Run_and_an_await_further_in_does_not_undo_that()
    {
        var service = Scripted.Resolve<Subject>(new AroundAttribute(call => Task.Run(call.ProceedAsync)), Slow);

        Assert.True(await CallAs(Caller.Plain, () => service.ThreadId() != Environment.CurrentManagedThreadId));
    }

    [Fact]
    public async Task The_thread_that_Proceed_moves_the_call_to_keeps_it_and_out_values_come_back()
    {
        var mover = new OnOwnThreadAttribute();
        var service = Scripted.Resolve<Subject>(mover, Slow);

        var ranOn = await CallAs(Caller.Plain, () =>
        {
            service.Tell(out var threadId);
            return threadId;
        });

        Assert.Equal(mover.ThreadId, ranOn);
    }

    [Theory]
    [MemberData(nameof(Callers))]
    public async Task A_step_can_proceed_after_the_caller_has_left(Caller caller)
    {
        var callerHasLeft = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task<object> late = null;
        var service = Scripted.Resolve<Subject>(
            new AroundAttribute(call =>
            {
                late = callerHasLeft.Task.Then(call);
                return Task.FromResult<object>(0);
            }),
            Slow);

        Assert.Equal(0, await CallAs(caller, service.ThreadId));
        callerHasLeft.SetResult();

        Assert.NotEqual(0, await late.WaitAsync(TimeSpan.FromMinutes(1)));
    }

    [Fact]
    public async Task An_interceptor_that_blocks_the_callers_thread_itself_does_not_deadlock()
    {
        var service = Scripted.Resolve<Subject>(new AroundAttribute(call => Task.FromResult(Task.Delay(1).Then(call).Result)), Slow);

        Assert.NotEqual(0, await CallAs(Caller.Plain, service.ThreadId));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task An_interceptor_that_blocks_on_a_task_works_on_an_iterator_as_on_a_plain_method(bool hasContext, bool isUnderAspect)
    {
        MarkerAttribute[] outer = isUnderAspect ? [new NotedAttribute()] : [];
        var service = Scripted.Resolve<Subject>([.. outer, new CastleInterceptorAttribute<BlockingInterceptor>()]);

        var stayed = await CallAs(Caller.Plain, () =>
        {
            SynchronizationContext.SetSynchronizationContext(hasContext ? new PoolContext() : null);
            return service.ThreadId() != 0 && service.ThreadIds().Single() == Environment.CurrentManagedThreadId;
        });

        Assert.True(stayed);
    }

    [Fact]
    public async Task An_error_after_an_await_reaches_the_caller_with_what_the_method_has_set()
    {
        var local = new AsyncLocal<string>();
        var service = Scripted.Resolve<Subject>(Slow, Slow);

        var seen = await CallAs(Caller.WithScheduler, () => $"{Record.Exception(() => service.SetAndThrow(local))?.GetType().Name} {local.Value}");

        Assert.Equal("IOException set", seen);
    }

    private static async Task<T> CallAs<T>(Caller caller, Func<T> call)
    {
        using var context = new SingleThread();
        var result = caller switch
        {
            Caller.WithContext => context.RunAsync(() => Task.FromResult(call())),
            Caller.WithScheduler => Task.Factory.StartNew(call, default, TaskCreationOptions.None, new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler),
            _ => Task.Factory.StartNew(call, default, TaskCreationOptions.LongRunning, TaskScheduler.Default),
        };
        return await result.WaitAsync(TimeSpan.FromMinutes(1));
    }

    private static T WithLockAndTransaction<T>(Func<object, T> call)
    {
        var gate = new object();
        using var transaction = new TransactionScope();
        lock (gate)
        {
            return call(gate);
        }
    }

    public sealed record Surroundings(int ThreadId, bool HoldsLock, string TransactionId, SynchronizationContext Context, TaskScheduler Scheduler)
    {
        public static Surroundings Here(object gate) => new(
            Environment.CurrentManagedThreadId,
            Monitor.IsEntered(gate),
            Transaction.Current?.TransactionInformation.LocalIdentifier,
            SynchronizationContext.Current,
            TaskScheduler.Current);
    }

    public class Subject
    {
        public virtual Surroundings Look(object gate) => Surroundings.Here(gate);
        public virtual int ThreadId() => Environment.CurrentManagedThreadId;
        public virtual void Tell(out int threadId) => threadId = Environment.CurrentManagedThreadId;

        public virtual IEnumerable<int> ThreadIds()
        {
            yield return Environment.CurrentManagedThreadId;
        }

        public virtual void SetAndThrow(AsyncLocal<string> local)
        {
            local.Value = "set";
            throw new IOException();
        }
    }

    public class Sleeper
    {
        public virtual void Sleep(List<Thread> threads)
        {
            threads.Add(Thread.CurrentThread);
            Thread.Sleep(200);
        }
    }

    public class Piped
    {
        public virtual void Look([Pipe<SlowPipe>] object gate, out Surroundings seen) => seen = Surroundings.Here(gate);
    }

    private sealed class PoolContext : SynchronizationContext;

    private sealed class SlowGuard : IGuard
    {
        public async ValueTask<bool> CanActivateAsync(GuardContext context)
        {
            await Task.Delay(1);
            return true;
        }
    }

    private sealed class SlowPipe : IPipe<object>
    {
        public async ValueTask<object> TransformAsync(object value, PipeContext context)
        {
            await Task.Delay(1);
            return value;
        }
    }

    private sealed class SlowInterceptor : IMethodInterceptor
    {
        public async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            await Task.Run(() => Thread.Sleep(1));
            return await call.ProceedAsync();
        }
    }

    private sealed class BlockingInterceptor() : AsyncDeterminationInterceptor(new AwaitsFirst());

    private sealed class AwaitsFirst : AsyncInterceptorBase
    {
        protected override Task InterceptAsync(IInvocation invocation, IInvocationProceedInfo proceedInfo, Func<IInvocation, IInvocationProceedInfo, Task> proceed) =>
            throw new NotSupportedException();

        protected override async Task<TResult> InterceptAsync<TResult>(
            IInvocation invocation, IInvocationProceedInfo proceedInfo, Func<IInvocation, IInvocationProceedInfo, Task<TResult>> proceed)
        {
            await Task.Delay(1);
            return await proceed(invocation, proceedInfo);
        }
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class ProceedsAttribute : AspectAttribute
    {
        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call) => call.ProceedAsync();

        public override T Intercept<T>(Invocation<T> call) => call.Proceed();
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class OnOwnThreadAttribute : AspectAttribute
    {
        public int ThreadId { get; private set; }

        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call) => new(Task.Factory.StartNew(
            () =>
            {
                ThreadId = Environment.CurrentManagedThreadId;
                return call.Proceed();
            },
            default,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default));
    }
}

file static class Continuations
{
    /// <summary>Proceeds after an await of the task.</summary>
    public static async Task<object> Then(this Task first, Call call)
    {
        await first.ConfigureAwait(false);
        return await call.ProceedAsync();
    }
}
