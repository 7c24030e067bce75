using System.Data.Common;
using System.Transactions;
using Interception.Resilience;

namespace Interception.Aspects.Tests.Resilience;

public abstract class RetryTransactionTests(ContainerKind kind) : WithRemote(kind)
{
    private readonly InvalidOperationException _databaseError = new("The save failed.", new DeadlockException());

    [Fact]
    public async Task Database_error_inside_a_transaction_is_left_to_its_owner_and_the_log_says_so()
    {
        await using var app = Start<Client>();
        Remote.FailAlways(_databaseError);
        using var transaction = CommitScope.Begin(app.Services);

        Assert.Same(_databaseError, await Record.ExceptionAsync(app.Get<Client>().GetAsync));
        Assert.Equal(1, Remote.Calls);
        Assert.StartsWith("Client.GetAsync is not retried", Assert.Single(app.Logs).Message);
    }

    [Fact]
    public async Task TransactionScope_that_is_bound_to_the_thread_counts_too()
    {
        await using var app = Start<Client>();
        Remote.Error = call => call == 1 ? new IOException() : _databaseError;

        var call = OnOwnThread(() =>
        {
            using var transaction = new TransactionScope();
            return Record.Exception(() => app.Get<Client>().Get());
        });
        await Clock.ElapseAsync();

        Assert.Same(_databaseError, await call);
    }

    [Fact]
    public async Task Other_error_inside_a_transaction_is_repeated()
    {
        await using var app = Start<Client>();
        Remote.FailFirst(1);
        using var transaction = CommitScope.Begin(app.Services);

        Assert.Equal(2, await app.Get<Client>().GetAsync());
    }

    [Fact]
    public async Task Database_error_is_repeated_with_the_whole_transaction()
    {
        await using var app = Start<Client>();
        Remote.FailFirst(2, _databaseError);

        Assert.Equal(3, await app.Get<Client>().InTransactionAsync(app.Services));
        Assert.Equal(3, app.Notes.Length);
    }

    [Fact]
    public async Task Call_between_Complete_and_Dispose_of_a_TransactionScope_runs()
    {
        await using var app = Start<Client>();
        var client = app.Get<Client>();
        using (var transaction = new TransactionScope())
        {
            transaction.Complete();

            Assert.Equal(1, client.Get());
        }
    }

    [Retry(DelayMilliseconds = 0)]
    public class Client(Remote remote)
    {
        public Task<int> GetAsync() => remote.CallAsync();

        [Retry(DelayMilliseconds = Clock.Minute)]
        public int Get() => remote.Call();

        [Noted]
        public async Task<int> InTransactionAsync(IServiceProvider services)
        {
            using var transaction = CommitScope.Begin(services);
            return await GetAsync();
        }
    }

    private sealed class DeadlockException : DbException;

    public sealed class OnAutofac() : RetryTransactionTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : RetryTransactionTests(ContainerKind.Microsoft);
}
