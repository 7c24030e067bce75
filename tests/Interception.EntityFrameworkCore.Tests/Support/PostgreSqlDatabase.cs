using System.Data.Common;
using Npgsql;

namespace Interception.EntityFrameworkCore.Tests;

/// <summary>A database that is borrowed from the <see cref="PostgreSqlServer"/>.</summary>
public sealed class PostgreSqlDatabase : TestDatabase
{
    public PostgreSqlDatabase()
    {
        Connection = new NpgsqlConnection(ConnectionString);
        Connection.Open();
        Execute("drop schema public cascade; create schema public");
    }

    public override string ConnectionString { get; } = PostgreSqlServer.Borrow();

    protected override DbConnection Connection { get; }

    protected override string TablesQuery => "select tablename from pg_tables where schemaname = 'public'";

    public override void Use(DbContextOptionsBuilder options) => options.UseNpgsql(ConnectionString);

    protected override void Release()
    {
        Connection.Dispose();
        PostgreSqlServer.Return(ConnectionString);
    }
}
