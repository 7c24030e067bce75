using System.Data;
using System.Data.Common;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>Reads what a driver's exception says about the transaction, with no reference to any driver.</summary>
internal static class DatabaseErrors
{
    /// <summary>The error, and those that it wraps.</summary>
    public static IEnumerable<Exception> WithCauses(this Exception? error)
    {
        for (; error is not null; error = error.InnerException)
        {
            yield return error;
        }
    }

    /// <summary>
    /// Whether another writer has won. SQL states of class 40 are serialization failures and deadlocks.
    /// </summary>
    public static bool IsConflict(Exception? error) =>
        error.WithCauses().Any(cause =>
            cause is DbUpdateConcurrencyException or DbException { SqlState: ['4', '0', ..] })
        || EndsTransaction(error);

    /// <summary>
    /// Whether it is a conflict on which the server rolls the whole transaction back, and then commits each later
    /// statement by itself.
    /// </summary>
    public static bool EndsTransaction(Exception? error) =>
        error.WithCauses().OfType<DbException>().Any(cause => cause.GetType().Name switch
        {
            // For each driver: a deadlock, and a row that has changed since the snapshot.
            "MySqlException" => NumberOf(cause) is 1213 or 1020,
            "SqlException" => NumberOf(cause) is 1205 or 3960,
            _ => false,
        });

    /// <summary>
    /// Whether the database has clearly refused a commit, so that it is not in doubt. SQL states of class 08 (a lost
    /// connection) and 40003 say that the outcome is unknown.
    /// </summary>
    public static bool IsRefusalToCommit(Exception error, DbContext context)
    {
        if (error is not DbException { SqlState: var state } || !context.Database.IsRelational())
        {
            return false;
        }

        var isInProcess = context.Database.ProviderName?.EndsWith("Sqlite", StringComparison.OrdinalIgnoreCase) == true;
        var isAnswer = state is not (null or "40003" or ['0', '8', ..]) || EndsTransaction(error);
        return isInProcess || (isAnswer && context.Database.GetDbConnection().State == ConnectionState.Open);
    }

    // MySql.Data and SqlClient fill in no SqlState.
    private static int? NumberOf(DbException error) => error.GetType().GetProperty("Number")?.GetValue(error) as int?;
}
