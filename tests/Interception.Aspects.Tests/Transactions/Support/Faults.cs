using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Interception.Aspects.Tests.Transactions;

/// <summary>Runs a test's code at the moments around a commit. Each piece runs once.</summary>
public sealed class Faults : DbTransactionInterceptor
{
    private Action? _beforeRelease;
    private Action? _beforeCommit;
    private Action? _afterCommit;

    /// <summary>Fails with an error that the context's execution strategy replays a call for.</summary>
    public static void Transient(DbContext db) => _ = db.Database.IsSqlite()
        ? throw new TimeoutException()
        : db.Database.ExecuteSqlRaw(db.Database.IsNpgsql()
            ? "do $$ begin raise exception using errcode = 'lock_not_available'; end $$"
            : "signal sqlstate 'HY000' set mysql_errno = 1205");

    public void BeforeReleaseOfSavepoint(Action fault) => _beforeRelease = fault;

    public void BeforeCommit(Action fault) => _beforeCommit = fault;

    /// <summary>The next commit succeeds, and its caller hears only of a broken connection.</summary>
    public void LoseReplyToCommit() => _afterCommit = () => throw new IOException("The connection was reset.");

    public void Clear() => _beforeRelease = _beforeCommit = _afterCommit = null;

    public override InterceptionResult ReleasingSavepoint(DbTransaction transaction, TransactionEventData eventData, InterceptionResult result) =>
        Run(ref _beforeRelease);

    public override ValueTask<InterceptionResult> ReleasingSavepointAsync(
        DbTransaction transaction, TransactionEventData eventData, InterceptionResult result, CancellationToken cancellationToken = default) =>
        new(Run(ref _beforeRelease));

    public override InterceptionResult TransactionCommitting(DbTransaction transaction, TransactionEventData eventData, InterceptionResult result) =>
        Run(ref _beforeCommit);

    public override ValueTask<InterceptionResult> TransactionCommittingAsync(
        DbTransaction transaction, TransactionEventData eventData, InterceptionResult result, CancellationToken cancellationToken = default) =>
        new(Run(ref _beforeCommit));

    public override void TransactionCommitted(DbTransaction transaction, TransactionEndEventData eventData) => Run(ref _afterCommit);

    public override Task TransactionCommittedAsync(DbTransaction transaction, TransactionEndEventData eventData, CancellationToken cancellationToken = default) =>
        Task.FromResult(Run(ref _afterCommit));

    private static InterceptionResult Run(ref Action? fault)
    {
        Interlocked.Exchange(ref fault, null)?.Invoke();
        return default;
    }
}
