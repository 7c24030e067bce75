namespace Interception.Tests;

public class ThreadTests
{
    private static readonly AroundAttribute Pass = new(async call => await call.ProceedAsync());

    private static readonly AroundAttribute Slow = new(async call =>
    {
        await Task.Delay(1);
        var result = await call.ProceedAsync();
        await Task.Delay(1);
        return result;
    });

    [Fact]
    public async Task Concurrent_synchronous_calls_stay_on_their_threads()
    {
        var service = Scripted.Resolve<Subject>(Pass, Pass);

        var stayed = await Task.WhenAll(Enumerable.Range(0, 200).Select(_ => Task.Run(() => service.ThreadId() == Environment.CurrentManagedThreadId)));

        Assert.All(stayed, Assert.True);
    }

    [Fact]
    public async Task A_synchronous_call_under_an_awaiting_interceptor_does_not_deadlock_a_single_thread()
    {
        using var context = new SingleThread();
        var service = Scripted.Resolve<Subject>(Slow, Slow);

        var (caller, target, seen) = await context.RunAsync(() => Task.FromResult((Environment.CurrentManagedThreadId, service.ThreadId(), service.Context())));

        Assert.Equal(caller, target);
        Assert.Same(context, seen);
    }

    [Fact]
    public async Task An_iterator_under_an_awaiting_interceptor_does_not_deadlock_a_single_thread()
    {
        using var context = new SingleThread();
        var service = Scripted.Resolve<Subject>(Slow);

        Assert.Same(context, await context.RunAsync(() => Task.FromResult(service.Contexts().Single())));
    }

    [Fact]
    public async Task A_synchronous_call_does_not_deadlock_an_exclusive_scheduler()
    {
        var scheduler = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;
        var service = Scripted.Resolve<Subject>(Slow);

        var call = Task.Factory.StartNew(() => service.ThreadId() == Environment.CurrentManagedThreadId, default, TaskCreationOptions.None, scheduler);

        Assert.True(await call.WaitAsync(TimeSpan.FromMinutes(1)));
    }

    [Fact]
    public async Task An_async_method_resumes_on_its_callers_context()
    {
        using var context = new SingleThread();

        Assert.Same(context, await context.RunAsync(Scripted.Resolve<Subject>(Slow, new CatchErrorAttribute(), new LogAttribute()).ContextAsync));
    }

    [Fact]
    public void AsyncLocals_flow_from_an_interceptor_to_the_target_and_from_the_target_to_the_caller()
    {
        AsyncLocal<string> fromInterceptor = new(), fromTarget = new();
        var setter = new AroundAttribute(async call =>
        {
            fromInterceptor.Value = "set";
            return await call.ProceedAsync();
        });

        Scripted.Resolve<Subject>(new CatchErrorAttribute(), setter, Pass).Copy(fromInterceptor, fromTarget);

        Assert.Equal((null, "set"), (fromInterceptor.Value, fromTarget.Value));
    }

    [Fact]
    public void Threads_that_resolve_and_call_at_once_lose_and_double_no_call()
    {
        const int Threads = 32, Calls = 200;
        using var container = TestContainer.Build(builder =>
        {
            builder.RegisterType<Contended>().AsSelf();
            builder.Register<IContended>(_ => new Contended()).InstancePerLifetimeScope();
        });
        using var start = new Barrier(Threads);
        var sums = new int[Threads];

        var threads = Enumerable.Range(0, Threads).Select(thread => new Thread(() =>
        {
            start.SignalAndWait();
            for (var i = 0; i < Calls; i++)
            {
                using var scope = container.BeginLifetimeScope();
                sums[thread] += scope.Resolve<Contended>().Echo(thread) + (int)scope.Resolve<IContended>().Echo(1L);
            }
        })).ToList();
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());

        Assert.Equal(Enumerable.Range(0, Threads).Select(thread => (thread + 1) * Calls), sums);
        Assert.Equal(2 * Threads * Calls, container.Notes().Length);
    }

    public interface IContended
    {
        T Echo<T>(T value);
    }

    [Noted]
    public class Contended : IContended
    {
        public virtual T Echo<T>(T value) => value;
    }

    public class Subject
    {
        public virtual int ThreadId() => Environment.CurrentManagedThreadId;
        public virtual SynchronizationContext? Context() => SynchronizationContext.Current;
        public virtual void Copy(AsyncLocal<string> from, AsyncLocal<string> to) => to.Value = from.Value!;

        public virtual IEnumerable<SynchronizationContext?> Contexts()
        {
            yield return SynchronizationContext.Current;
        }

        public virtual async Task<SynchronizationContext?> ContextAsync()
        {
            await Task.Delay(1);
            return SynchronizationContext.Current;
        }
    }
}
