using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore;
using MySqlConnector;

namespace Interception.Aspects.Tests.Transactions;

/// <summary>The MySQL or MariaDB server that the environment names. Tests take turns on a few databases, and keep their tables.</summary>
internal static class MySqlServer
{
    public const string Variable = "INTERCEPTION_TEST_MYSQL";

    private static readonly string? Server = Environment.GetEnvironmentVariable(Variable);
    private static readonly Lazy<ServerVersion> Detected = new(() => ServerVersion.AutoDetect(Server));
    private static readonly ConcurrentQueue<string> Created = [];
    private static readonly ConcurrentQueue<string> Free = [];

    public static bool IsAvailable => !string.IsNullOrWhiteSpace(Server);

    public static ServerVersion Version => Detected.Value;

    /// <summary>The name of a database that no other test is using, and that has no rows.</summary>
    public static string Borrow()
    {
        if (Free.TryDequeue(out var free))
        {
            return free;
        }

        var name = $"interception_test_{Guid.NewGuid():N}";
        Execute($"create database {name}");
        Created.Enqueue(name);
        return name;
    }

    public static string ConnectionString(string database) => $"{Server};Database={database}";

    public static void Return(string database)
    {
        var tables = Execute($"select group_concat('truncate `', table_name, '`;' separator '') from information_schema.tables where table_schema = '{database}'");
        Execute($"use {database}; set foreign_key_checks = 0; {tables} set foreign_key_checks = 1");
        Free.Enqueue(database);
    }

    public static void DropDatabases()
    {
        Free.Clear();
        while (Created.TryDequeue(out var name))
        {
            Execute($"drop database {name}");
        }
    }

    public static object? Execute(string sql)
    {
        using var connection = new MySqlConnection(Server);
        connection.Open();
        using var command = new MySqlCommand(sql, connection);
        return command.ExecuteScalar();
    }
}
