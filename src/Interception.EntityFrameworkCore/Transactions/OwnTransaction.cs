using System.Data;
using System.Data.Common;
using System.Diagnostics;
using System.Transactions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;
using IsolationLevel = System.Data.IsolationLevel;

namespace Interception.EntityFrameworkCore;

/// <summary>The transaction of one attempt of an outermost call.</summary>
[StackTraceHidden]
internal sealed class OwnTransaction(TransactionalCall call, IsolationLevel isolation) : ICallTransaction
{
    private IDbContextTransaction _transaction = null!;

    /// <summary>The deferred work, once the transaction has committed.</summary>
    public List<Func<ValueTask>> CommittedWork { get; private set; } = [];

    private DatabaseFacade Database => call.Context.Database;

    public async ValueTask BeginAsync()
    {
        if (ContextSaves.Find(call.Context) is { IsInPreHook: true })
        {
            throw new InvalidOperationException(
                $"{call} cannot begin a transaction in a [Pre] hook, since the running save writes its changes later. "
                + "Make the method that saves [Transactional] too, or call this one from a [Post] hook.");
        }

        _transaction = call.IsAsync ? await Database.BeginTransactionAsync(isolation, call.Token).ConfigureAwait(false) : Database.BeginTransaction(isolation);
        call.StartAttempt();
        try
        {
            await StaleEntities.ReloadAsync(call).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            await RollBackAsync(error).ConfigureAwait(false);
            throw;
        }
    }

    public async ValueTask CommitAsync(List<Func<ValueTask>> work, bool hasWritten)
    {
        if (hasWritten)
        {
            // An interceptor of the save may have caught an error too.
            await Attempt.RequireNotAbortedAsync(call).ConfigureAwait(false);
        }

        try
        {
            // It takes no token: a commit that is cancelled may still happen.
            await RunAsync(_transaction.Commit, () => _transaction.CommitAsync(CancellationToken.None)).ConfigureAwait(false);
        }
        catch (Exception error) when (!IsRefusal(error))
        {
            throw new TransactionInDoubtException(
                $"The commit of {call} failed without an answer from the database, so its changes may or may not be saved. "
                + "Find out before you repeat the call. The work that waited for the commit has not run.",
                error);
        }

        CommittedWork = work;
        await DisposeQuietlyAsync().ConfigureAwait(false);
    }

    public async ValueTask RollBackAsync(Exception error)
    {
        StaleEntities.NoteFailure(call.Context, error);
        await RunQuietlyAsync(_transaction.Rollback, () => _transaction.RollbackAsync(CancellationToken.None)).ConfigureAwait(false);
        await DisposeQuietlyAsync().ConfigureAwait(false);
    }

    // Whether the database has answered the commit, with no. The states of class 08 and 40003 say that it does not know either.
    private bool IsRefusal(Exception error)
    {
        if (error is not DbException { SqlState: var state } || !Database.IsRelational())
        {
            return false;
        }

        var isInProcess = Database.ProviderName?.EndsWith("Sqlite", StringComparison.OrdinalIgnoreCase) == true;
        return isInProcess || (state is not (null or "40003" or ['0', '8', ..]) && Database.GetDbConnection().State == ConnectionState.Open);
    }

    private ValueTask DisposeQuietlyAsync() => RunQuietlyAsync(_transaction.Dispose, () => _transaction.DisposeAsync().AsTask());

    private async ValueTask RunQuietlyAsync(Action run, Func<Task> runAsync)
    {
        try
        {
            await RunAsync(run, runAsync).ConfigureAwait(false);
        }
        catch (Exception)
        {
            // The transaction or its connection is gone already, which must not replace the call's outcome.
        }
    }

    private ValueTask RunAsync(Action run, Func<Task> runAsync)
    {
        if (call.IsAsync)
        {
            return new(runAsync());
        }

        run();
        return default;
    }
}
