using System.Data;
using System.Data.Common;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>Asks MySQL or MariaDB what the drivers do not know of a call's transaction.</summary>
internal sealed class MySqlSession(TransactionalCall call, DbTransaction transaction)
{
    public static MySqlSession? Of(TransactionalCall call)
    {
        var isMySql = call.Context.Database.ProviderName?.Contains("MySql", StringComparison.OrdinalIgnoreCase) == true;
        return isMySql && call.Transaction.Underlying is { } transaction ? new(call, transaction) : null;
    }

    /// <summary>The level of a transaction that was begun without one, for which the drivers report none.</summary>
    public async ValueTask<IsolationLevel> ReadIsolationAsync()
    {
        // MySQL has only the first name, and MariaDB before 11.1 only the second.
        using var command = Command(
            "SHOW SESSION VARIABLES WHERE Variable_name IN ('transaction_isolation', 'tx_isolation')");
        using var reader = call.IsAsync
            ? await command.ExecuteReaderAsync().ConfigureAwait(false)
            : command.ExecuteReader();
        var hasRow = call.IsAsync ? await reader.ReadAsync().ConfigureAwait(false) : reader.Read();
        var name = hasRow ? reader.GetString(1).Replace("-", "") : null;
        var isKnown = Enum.TryParse<IsolationLevel>(name, ignoreCase: true, out var level);
        return isKnown ? level : IsolationLevel.Unspecified;
    }

    /// <summary>
    /// Whether the server has ended the transaction by itself. Outside one, a savepoint is gone as soon as it is made.
    /// </summary>
    public async ValueTask<bool> HasEndedAsync()
    {
        using var command = Command("SAVEPOINT interception_probe; RELEASE SAVEPOINT interception_probe");
        try
        {
            _ = call.IsAsync ? await command.ExecuteNonQueryAsync().ConfigureAwait(false) : command.ExecuteNonQuery();
            return false;
        }
        catch (DbException) when (!call.HasLostConnection)
        {
            return true;
        }
    }

    private DbCommand Command(string sql)
    {
        var command = call.Context.Database.GetDbConnection().CreateCommand();
        command.Transaction = transaction;
        command.CommandText = sql;
        return command;
    }
}
