using Microsoft.Extensions.Logging;

namespace Interception.Tests;

public class CatchErrorTests
{
    [Fact]
    public async Task Each_shape_gives_its_default()
    {
        using var container = TestContainer.With<Failing>();
        var service = container.Resolve<Failing>();

        service.Void();
        await service.EarlyAsync();

        Assert.Equal((0, null, 0, false, 0), (service.Number(), await service.TextAsync(), await service.QuickAsync(), service.TryRead(out var value), value));
        Assert.Equal([1], await service.StreamAsync().ToListAsync());
        Assert.Equal([1], service.Iterate());
        Assert.Equal(8, container.Logs().Length);
    }

    [Fact]
    public void The_error_is_logged_under_the_real_class_and_each_handler_is_told()
    {
        using var container = TestContainer.Build(builder =>
        {
            builder.RegisterType<Failing>();
            builder.RegisterType<Handler>().As<IErrorHandler>();
            builder.RegisterType<BrokenHandler>().As<IErrorHandler>();
            builder.RegisterType<Handler>().As<IErrorHandler>();
        });
        var error = new IOException("{not a template}");

        container.Resolve<Failing>().Throw(error);

        var entry = container.Logs()[0];
        Assert.Equal(("Interception.Tests.CatchErrorTests.Failing", LogLevel.Error, "CatchErrorTests.Failing.Throw failed", error), (entry.Category, entry.Level, entry.Message, entry.Exception));
        Assert.Equal(["Failing.Throw(1): {not a template}", "Failing.Throw(1): {not a template}"], container.Notes());
        Assert.Equal("The error handler CatchErrorTests.BrokenHandler failed", container.Logs()[1].Message);
    }

    [Fact]
    public async Task One_failure_is_logged_once_however_many_layers_it_crosses()
    {
        using var container = TestContainer.Build(builder => builder.RegisterTypes(typeof(Outer), typeof(Rethrowing)));

        await container.Resolve<Outer>().RunAsync(new IOException());

        Assert.Equal("CatchErrorTests.Rethrowing.RunAsync failed", Assert.Single(container.Logs()).Message);
    }

    [Fact]
    public async Task The_same_exception_thrown_by_a_later_call_is_a_new_failure()
    {
        using var container = TestContainer.With<Rethrowing>();
        var error = new IOException();

        Assert.Same(error, await Assert.ThrowsAsync<IOException>(() => container.Resolve<Rethrowing>().RunAsync(error)));
        Assert.Same(error, await Assert.ThrowsAsync<IOException>(() => container.Resolve<Rethrowing>().RunAsync(error)));
        Assert.Equal(2, container.Logs().Length);
    }

    [Fact]
    public void Each_error_of_a_task_is_logged()
    {
        using var container = TestContainer.With<Failing>();

        Assert.True(container.Resolve<Failing>().BothAsync().IsCompletedSuccessfully);
        Assert.Equal(["one", "two"], container.Logs().Select(entry => entry.Exception!.Message));
    }

    [Fact]
    public async Task Cancellation_passes_through_but_a_time_out_does_not()
    {
        using var container = TestContainer.With<Failing>();
        var service = container.Resolve<Failing>();
        var fired = new CancellationToken(canceled: true);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => service.WaitAsync(own: [fired], callers: fired));
        Assert.Throws<OperationCanceledException>(() => service.Throw(new OperationCanceledException()));
        Assert.Empty(container.Logs());

        await service.WaitAsync(own: [fired], callers: CancellationToken.None);
        service.Throw(new TaskCanceledException("", new TimeoutException()));
        Assert.Equal(2, container.Logs().Length);
    }

    [Fact]
    public async Task On_a_class_it_does_not_change_control_flow_inside_the_object()
    {
        using var container = TestContainer.With<Account>();
        var account = container.Resolve<Account>();

        account.Transfer();
        await account.TransferAsync();
        account.Debit();

        Assert.Empty(container.Notes());
        Assert.Equal(["CatchErrorTests.Account.Transfer failed", "CatchErrorTests.Account.TransferAsync failed", "CatchErrorTests.Account.Debit failed"], container.Logs().Select(entry => entry.Message));
    }

    [Fact]
    public void The_objects_own_catch_still_sees_the_error_and_another_instance_is_outside()
    {
        using var container = TestContainer.With<Account>();
        var account = container.Resolve<Account>();

        Assert.Equal("recovered", account.TryDebit(account));
        Assert.Empty(container.Logs());
        Assert.Equal("went on", account.TryDebit(container.Resolve<Account>()));
    }

    [Fact]
    public void A_call_from_a_helper_that_is_not_covered_is_still_inside()
    {
        using var container = TestContainer.With<Account>();

        Assert.Throws<IOException>(container.Resolve<Account>().Unguarded);
        Assert.Empty(container.Notes());
    }

    [Fact]
    public void On_a_method_it_guards_self_calls_too()
    {
        using var container = TestContainer.With<Account>();

        container.Resolve<Account>().NotifyAndCredit();

        Assert.Equal(["credited"], container.Notes());
    }

    [Fact]
    public async Task Work_that_outlives_a_call_comes_from_outside()
    {
        using var container = TestContainer.With<Account>();
        var later = new TaskCompletionSource();

        var background = container.Resolve<Account>().DebitLater(later.Task);
        later.SetResult();
        await background.Single();

        Assert.Equal("CatchErrorTests.Account.Debit failed", Assert.Single(container.Logs()).Message);
    }

    [Fact]
    public void Methods_that_cannot_have_a_marker_are_inside_too()
    {
        using var container = TestContainer.With<Account>();
        var account = container.Resolve<Account>();

        Assert.Throws<IOException>(() => account.TransferTo("them"));
        Assert.Throws<IOException>(account.ToString);
        Assert.Empty(container.Notes());

        account.Debit();
        Assert.Single(container.Logs());
    }

    [Fact]
    public void An_error_after_the_scope_has_ended_still_reaches_the_logger_and_the_handlers()
    {
        using var container = TestContainer.Build(builder => builder.RegisterTypes(typeof(Failing), typeof(Handler)).AsSelf().AsImplementedInterfaces());
        var scope = container.BeginLifetimeScope();
        var service = scope.Resolve<Failing>();
        scope.Dispose();

        service.Throw(new IOException("late"));

        Assert.Equal("CatchErrorTests.Failing.Throw failed", Assert.Single(container.Logs()).Message);
        Assert.Equal(["Failing.Throw(1): late"], container.Notes());
    }

    [Fact]
    public async Task A_task_passes_whole_if_one_of_its_errors_is_of_another_type()
    {
        using var container = TestContainer.With<Failing>();

        var task = container.Resolve<Failing>().MixedAsync();

        await Assert.ThrowsAsync<IOException>(() => task);
        Assert.Equal(2, task.Exception!.InnerExceptions.Count);
    }

    public class Handler(Journal journal) : IErrorHandler
    {
        public async ValueTask HandleAsync(ErrorContext context)
        {
            await Task.Yield();
            journal.Add($"{context.TargetType.Name}.{context.Method.Name}({context.Arguments.Count}): {context.Exception.Message}");
        }
    }

    public class BrokenHandler : IErrorHandler
    {
        public ValueTask HandleAsync(ErrorContext context) => throw new NotSupportedException();
    }

    [CatchError]
    public class Failing
    {
        public virtual void Void() => throw new IOException();
        public virtual void Throw(Exception error) => throw error;
        public virtual int Number() => throw new IOException();
        public virtual Task EarlyAsync() => throw new IOException();
        public virtual Task<string> TextAsync() => Task.Run(new Func<string>(() => throw new IOException()));
        public virtual ValueTask<int> QuickAsync() => ValueTask.FromException<int>(new IOException());
        public virtual Task BothAsync() => Task.WhenAll(Task.FromException(new IOException("one")), Task.FromException(new IOException("two")));
        public virtual Task WaitAsync(CancellationToken[] own, CancellationToken callers) => Task.Delay(Timeout.Infinite, own[0]);
        public virtual IAsyncEnumerable<int> StreamAsync() => new Failing().Iterate().ToAsyncEnumerable();

        [CatchError(typeof(IOException))]
        public virtual Task MixedAsync() => Task.WhenAll(Task.FromException(new IOException()), Task.FromException(new FormatException()));

        public virtual bool TryRead(out int value)
        {
            value = 5;
            throw new IOException();
        }

        public virtual IEnumerable<int> Iterate()
        {
            yield return 1;
            throw new IOException();
        }
    }

    [CatchError(Rethrow = true)]
    public class Rethrowing
    {
        public virtual async Task RunAsync(Exception error)
        {
            await Task.Yield();
            throw error;
        }
    }

    [CatchError]
    public class Outer(Rethrowing inner)
    {
        public virtual Task RunAsync(Exception error) => inner.RunAsync(error);
    }

    [CatchError]
    public class Account(Journal journal)
    {
        public virtual void Debit() => throw new IOException();
        public virtual void Credit() => journal.Add("credited");
        public virtual Task[] DebitLater(Task signal) => [signal.ContinueWith(_ => Debit(), TaskScheduler.Default)];

        [CatchError]
        public virtual void Notify() => throw new IOException();

        public virtual void Transfer()
        {
            Debit();
            Credit();
        }

        public virtual async Task TransferAsync()
        {
            await Task.Yield();
            await Task.Run(Debit);
            Credit();
        }

        [NoIntercept]
        public virtual void Unguarded() => Transfer();

        [NoIntercept]
        public virtual int TransferTo(ReadOnlySpan<char> name)
        {
            Transfer();
            return name.Length;
        }

        public override string ToString()
        {
            Transfer();
            return "";
        }

        public virtual void NotifyAndCredit()
        {
            Notify();
            Credit();
        }

        public virtual string TryDebit(Account account)
        {
            try
            {
                account.Debit();
                return "went on";
            }
            catch (IOException)
            {
                return "recovered";
            }
        }
    }
}
