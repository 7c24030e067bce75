using System.Collections.Concurrent;
using Npgsql;

namespace Interception.EntityFrameworkCore.Tests;

/// <summary>The server that the environment names. Tests take turns on a few databases, since emptying one is quicker than creating one.</summary>
internal static class PostgreSqlServer
{
    public const string Variable = "INTERCEPTION_TEST_POSTGRES";

    private static readonly string? Server = Environment.GetEnvironmentVariable(Variable);
    private static readonly ConcurrentQueue<string> Created = [];
    private static readonly ConcurrentQueue<string> Free = [];

    public static bool IsAvailable => !string.IsNullOrWhiteSpace(Server);

    /// <summary>The connection string of a database that no other test is using.</summary>
    public static string Borrow()
    {
        if (Free.TryDequeue(out var free))
        {
            return free;
        }

        var name = $"interception_test_{Guid.NewGuid():N}";
        Execute($"create database {name}");
        Created.Enqueue(name);
        return new NpgsqlConnectionStringBuilder(Server) { Database = name, PersistSecurityInfo = true }.ConnectionString;
    }

    public static void Return(string connectionString) => Free.Enqueue(connectionString);

    public static void DropDatabases()
    {
        Free.Clear();
        while (Created.TryDequeue(out var name))
        {
            Execute($"drop database {name} with (force)");
        }
    }

    private static void Execute(string sql)
    {
        using var connection = new NpgsqlConnection(Server);
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        command.ExecuteNonQuery();
    }
}
