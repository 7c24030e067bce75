using System.Diagnostics;
using System.Transactions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;

namespace Interception.EntityFrameworkCore;

/// <summary>The transaction of one attempt of an outermost call.</summary>
[StackTraceHidden]
internal sealed class OwnTransaction(TransactionalCall call) : ICallTransaction
{
    private IDbContextTransaction _transaction = null!;
    private DeferredWork? _work;
    private bool _isInDoubt;

    /// <summary>Whether the transaction had begun, and still had its connection, when the attempt failed.</summary>
    public bool WasConnectedAtFailure { get; private set; }

    private DatabaseFacade Database => call.Context.Database;

    public async ValueTask BeginAsync()
    {
        if (ContextSaves.Find(call.Context) is { IsInPreHook: true })
        {
            throw new InvalidOperationException(
                $"{call} cannot begin a transaction in a [Pre] hook, since the running save writes its changes later. "
                + "Make the method that saves [Transactional] too, or call this one from a [Post] hook.");
        }

        var isolation = call.Method.Isolation;
        _transaction = call.IsAsync
            ? await Database.BeginTransactionAsync(isolation, call.Token).ConfigureAwait(false)
            : Database.BeginTransaction(isolation);
        call.StartAttempt();
        try
        {
            await StaleEntities.ReloadAsync(call).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            await RollBackAsync(error, hasSaved: false).ConfigureAwait(false);
            throw;
        }
    }

    public async ValueTask CommitAsync(DeferredWork work, bool hasWritten)
    {
        if (hasWritten)
        {
            // An interceptor of the save may have caught an error too.
            await FinalSave.RequireNotAbortedAsync(call).ConfigureAwait(false);
        }

        if (MySqlSession.Of(call) is { } session && await session.HasEndedAsync().ConfigureAwait(false))
        {
            call.Log.EndedByServer();
        }

        try
        {
            // It takes no token: a commit that is cancelled may still happen.
            await RunAsync(_transaction.Commit, () => _transaction.CommitAsync(CancellationToken.None))
                .ConfigureAwait(false);
        }
        catch (Exception error) when (!DatabaseErrors.IsRefusalToCommit(error, call.Context))
        {
            (_work, _isInDoubt) = (work, true);
            throw new TransactionInDoubtException(
                $"The commit of {call} failed without an answer from the database, "
                + "so its changes may or may not be saved. Find out before you repeat the call. "
                + "Of the work that waited for the commit, only evictions have run.",
                error);
        }

        _work = work;
        await DisposeQuietlyAsync().ConfigureAwait(false);
    }

    public async ValueTask RollBackAsync(Exception? error, bool hasSaved)
    {
        WasConnectedAtFailure = call.EndedBy is null && !call.HasLostConnection;
        StaleEntities.NoteFailure(call, error);
        StaleEntities.NoteFailure(call, call.EndedBy);
        await RunQuietlyAsync(_transaction.Rollback, () => _transaction.RollbackAsync(CancellationToken.None))
            .ConfigureAwait(false);
        await DisposeQuietlyAsync().ConfigureAwait(false);
    }

    /// <summary>
    /// Runs what was deferred if the transaction has committed, and the part of it that is due if the commit is in
    /// doubt.
    /// </summary>
    public ValueTask RunDeferredWorkAsync() =>
        _work is null ? default : _isInDoubt ? _work.InDoubtAsync() : _work.CommittedAsync();

    private ValueTask DisposeQuietlyAsync() =>
        RunQuietlyAsync(_transaction.Dispose, () => _transaction.DisposeAsync().AsTask());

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
