using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// A savepoint around a save with its Pre hooks, or around a transactional call, so that one that fails leaves the
/// caller's transaction as it found it.
/// </summary>
internal sealed class Savepoint
{
    private readonly DbContext _context;
    private readonly string _name;
    private readonly IDbContextTransaction? _explicit;
    private readonly PostgreSqlTransaction? _ambient;

    private Savepoint(DbContext context, string name)
    {
        _context = context;
        _name = name;
        _explicit = context.Database.CurrentTransaction;
        _ambient = _explicit is null ? PostgreSqlTransaction.Of(context) : null;
    }

    /// <summary>An object that identifies the transaction which the savepoint is in.</summary>
    public object Transaction => (object?)_explicit ?? _ambient!.Identity;

    private bool IsPossible => _explicit?.SupportsSavepoints ?? _ambient is not null;

    /// <summary>
    /// Sets the savepoint of a save, like <see cref="CreateAsync"/>. Returns null also if the application has turned
    /// off <c>AutoSavepointsEnabled</c>.
    /// </summary>
    public static ValueTask<Savepoint?> ForSaveAsync(DbContext context, int depth, bool isAsync) =>
        context.Database.AutoSavepointsEnabled ? CreateAsync(context, $"interception_save_{depth}", isAsync) : default;

    /// <summary>Sets a savepoint. Returns null outside a transaction, and in one that has no savepoints.</summary>
    public static async ValueTask<Savepoint?> CreateAsync(DbContext context, string name, bool isAsync)
    {
        if (!context.Database.IsRelational() || new Savepoint(context, name) is not { IsPossible: true } point)
        {
            return null;
        }

        await point.SetAsync(isAsync).ConfigureAwait(false);
        return point;
    }

    /// <summary>
    /// Keeps what was written. Throws if a hook has aborted the transaction, which a save with nothing to write has not
    /// noticed.
    /// </summary>
    public async ValueTask KeepAsync(bool isAsync)
    {
        try
        {
            await ReleaseAsync(isAsync).ConfigureAwait(false);
        }
        catch (DbException)
        {
            await UndoAsync(isAsync).ConfigureAwait(false);
            throw;
        }
    }

    public async ValueTask UndoAsync(bool isAsync)
    {
        try
        {
            await RollBackAsync(isAsync).ConfigureAwait(false);
            await ReleaseAsync(isAsync).ConfigureAwait(false);
        }
        catch (Exception)
        {
            // The transaction or its connection is gone. The error that failed the save says why, and must not be
            // replaced.
        }
    }

    /// <summary>Undoes what was written so far. The savepoint stays.</summary>
    public ValueTask RollBackAsync(bool isAsync) => RunAsync(
        "ROLLBACK TO SAVEPOINT",
        (transaction, name) => transaction.RollbackToSavepoint(name),
        (transaction, name) => transaction.RollbackToSavepointAsync(name),
        isAsync);

    public ValueTask ReleaseAsync(bool isAsync) => RunAsync(
        "RELEASE SAVEPOINT",
        (transaction, name) => transaction.ReleaseSavepoint(name),
        (transaction, name) => transaction.ReleaseSavepointAsync(name),
        isAsync);

    private ValueTask SetAsync(bool isAsync) => RunAsync(
        "SAVEPOINT",
        (transaction, name) => transaction.CreateSavepoint(name),
        (transaction, name) => transaction.CreateSavepointAsync(name),
        isAsync);

    // EF's savepoint methods work only in an explicit transaction. In an ambient one, the statement is sent as SQL.
    private ValueTask RunAsync(
        string statement,
        Action<IDbContextTransaction, string> call,
        Func<IDbContextTransaction, string, Task> callAsync,
        bool isAsync)
    {
        if (_ambient is not null)
        {
            return _ambient.ExecuteAsync($"{statement} {_name}", isAsync);
        }

        if (_explicit is null || _explicit != _context.Database.CurrentTransaction)
        {
            return default;
        }

        if (isAsync)
        {
            return new(callAsync(_explicit, _name));
        }

        call(_explicit, _name);
        return default;
    }
}
