namespace Interception.Tests;

public class ErrorTests
{
    private static readonly AroundAttribute Swallow = new(async call =>
    {
        try
        {
            return await call.ProceedAsync();
        }
        catch (IOException)
        {
            return null;
        }
    });

    [Fact]
    public async Task One_catch_sees_an_error_before_the_task_and_one_after_an_await()
    {
        var service = Scripted.Resolve<Subject>(Swallow);

        Assert.Equal((0, 0), (await service.ThrowEarlyAsync(new IOException()), await service.ThrowLateAsync(new IOException())));
    }

    [Fact]
    public void A_swallowed_error_leaves_zero_and_no_second_exception()
    {
        var value = 5;

        Assert.Equal((0, 0), (Scripted.Resolve<Subject>(Swallow).ThrowWithOut(out value), value));
    }

    [Fact]
    public void What_the_method_stored_before_it_threw_reaches_the_caller()
    {
        var value = 1;

        Assert.Throws<IOException>(() => Scripted.Resolve<Subject>(new NotedAttribute()).StoreAndThrow(ref value));
        Assert.Equal(2, value);
    }

    [Fact]
    public void An_error_before_the_task_is_still_thrown_by_the_call_itself()
    {
        var error = new ArgumentException("bad");

        Assert.Same(error, Assert.Throws<ArgumentException>(() => { _ = Scripted.Resolve<Subject>(Swallow).ThrowEarlyAsync(error); }));
    }

    [Theory]
    [InlineData(ProxyKind.Subclass, nameof(Subject.Throw))]
    [InlineData(ProxyKind.Subclass, nameof(Subject.ThrowLateAsync))]
    [InlineData(ProxyKind.Subclass, nameof(Subject.FailAsync))]
    [InlineData(ProxyKind.Subclass, nameof(Subject.StreamAsync))]
    [InlineData(ProxyKind.Subclass, nameof(Subject.Iterate))]
    [InlineData(ProxyKind.Forwarding, nameof(Subject.Throw))]
    public async Task The_caller_gets_the_same_exception_with_its_throwing_line_and_no_library_frames(ProxyKind kind, string method)
    {
        using var container = Scripted.Container<Subject, Subject>(kind, new NotedAttribute(), new LogAttribute(), new CatchErrorAttribute { Rethrow = true });
        var service = container.Resolve<Subject>();
        var error = new IOException();

        var caught = await Assert.ThrowsAsync<IOException>(async () => await (method switch
        {
            nameof(Subject.Throw) => Task.FromResult(service.Throw(error)),
            nameof(Subject.ThrowLateAsync) => service.ThrowLateAsync(error),
            nameof(Subject.FailAsync) => service.FailAsync(error),
            nameof(Subject.StreamAsync) => service.StreamAsync(error).CountAsync().AsTask(),
            _ => Task.FromResult(service.Iterate(error).Count()),
        }));

        Assert.Same(error, caught);
        var frames = caught.StackTrace!.Split('\n');
        Assert.Matches($@"Subject\.{method}\(.*ErrorTests\.cs:line \d+", frames[0]);

        // The enumerator that the caller reads is the library's, and the runtime cannot hide an iterator's frames.
        var library = frames.Where(frame => frame.Contains(" at Interception.") && !frame.Contains(" at Interception.Test") && !frame.Contains(".Enumerate("));
        Assert.Equal("", string.Concat(library));
    }

    [Fact]
    public async Task Cancellation_stays_cancellation()
    {
        var token = new CancellationToken(canceled: true);

        var task = Scripted.Resolve<Subject>(Swallow, new NotedAttribute()).CancelAsync(token);

        Assert.Equal(token, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => task)).CancellationToken);
        Assert.True(task.IsCanceled);
    }

    [Fact]
    public async Task A_task_with_several_errors_keeps_them_all()
    {
        var task = Scripted.Resolve<Subject>(new AroundAttribute(call => call.ProceedAsync()), new LogAttribute()).FailTwiceAsync();

        await Assert.ThrowsAsync<IOException>(() => task);
        Assert.Equal(["one", "two"], task.Exception!.InnerExceptions.Select(error => error.Message).Order());
    }

    public class Subject
    {
        public virtual int Throw(Exception error) => throw error;
        public virtual int ThrowWithOut(out int value) => throw new IOException();
        public virtual Task<int> ThrowEarlyAsync(Exception error) => throw error;
        public virtual Task CancelAsync(CancellationToken token) => Task.FromCanceled(token);
        public virtual Task FailTwiceAsync() => Task.WhenAll(Task.Run(() => throw new IOException("one")), Task.Run(() => throw new IOException("two")));

        public virtual void StoreAndThrow(ref int value)
        {
            value++;
            throw new IOException();
        }

        public virtual async Task<int> ThrowLateAsync(Exception error)
        {
            await Task.Yield();
            throw error;
        }

        public virtual async Task FailAsync(Exception error)
        {
            await Task.Yield();
            throw error;
        }

        public virtual async IAsyncEnumerable<int> StreamAsync(Exception error)
        {
            yield return 1;
            await Task.Yield();
            throw error;
        }

        public virtual IEnumerable<int> Iterate(Exception error)
        {
            yield return 1;
            throw error;
        }
    }
}
