using System.Data.Common;
using System.Transactions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The explicit or ambient transaction of a context on PostgreSQL. There a failed statement aborts the transaction, and
/// a later commit rolls back and returns normally.
/// </summary>
internal sealed class PostgreSqlTransaction(DbContext context, object transaction)
{
    private const string NoTransaction = "25P01";
    private const string Aborted = "25P02";

    public object Identity => transaction;

    public static PostgreSqlTransaction? Of(DbContext context)
    {
        var provider = context.Database.ProviderName;
        var isPostgreSql = provider?.Contains("PostgreSQL", StringComparison.OrdinalIgnoreCase) == true;
        return isPostgreSql && TransactionOf(context) is { } transaction ? new(context, transaction) : null;
    }

    /// <summary>Returns the server's refusal if the transaction is aborted.</summary>
    public ValueTask<DbException?> FindAbortAsync(bool isAsync) => TryExecuteAsync("SELECT 1", isAsync);

    /// <summary>Runs the statements, and returns the server's refusal if the transaction is aborted.</summary>
    public async ValueTask<DbException?> TryExecuteAsync(string sql, bool isAsync)
    {
        try
        {
            await ExecuteAsync(sql, isAsync).ConfigureAwait(false);
            return null;
        }
        catch (DbException error) when (error.SqlState == Aborted)
        {
            return error;
        }
    }

    /// <summary>
    /// Runs the statements, unless the transaction has ended. They take no token, since a cancelled statement aborts it
    /// too.
    /// </summary>
    public async ValueTask ExecuteAsync(string sql, bool isAsync)
    {
        if (!transaction.Equals(TransactionOf(context)))
        {
            return;
        }

        try
        {
            if (isAsync)
            {
                await SendAsync(sql).ConfigureAwait(false);
            }
            else
            {
                Send(sql);
            }
        }
        catch (DbException error) when (error.SqlState == NoTransaction)
        {
            // The connection does not take part in the ambient transaction, so there is nothing to protect.
        }
    }

    private static object? TransactionOf(DbContext context) =>
        (object?)context.Database.CurrentTransaction
        ?? context.Database.GetEnlistedTransaction()
        ?? Transaction.Current;

    private static DbCommand CreateCommand(IRelationalConnection connection, string sql)
    {
        var command = connection.DbConnection.CreateCommand();
        command.Transaction = connection.CurrentTransaction?.GetDbTransaction();
        command.CommandText = sql;
        return command;
    }

    // The connection is not held open between statements: another context in the same ambient transaction would need a
    // second one.
    private void Send(string sql)
    {
        var connection = context.GetService<IRelationalConnection>();
        connection.Open();
        try
        {
            using var command = CreateCommand(connection, sql);
            command.ExecuteNonQuery();
        }
        finally
        {
            connection.Close();
        }
    }

    private async Task SendAsync(string sql)
    {
        var connection = context.GetService<IRelationalConnection>();
        await connection.OpenAsync(CancellationToken.None).ConfigureAwait(false);
        try
        {
            using var command = CreateCommand(connection, sql);
            await command.ExecuteNonQueryAsync().ConfigureAwait(false);
        }
        finally
        {
            await connection.CloseAsync().ConfigureAwait(false);
        }
    }
}
