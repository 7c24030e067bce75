using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace Interception.EntityFrameworkCore.Tests;

/// <summary>A SQLite database in memory, which lives as long as one connection to it is open.</summary>
public sealed class SqliteDatabase : TestDatabase
{
    public SqliteDatabase() => Connection.Open();

    public override string ConnectionString => Connection.ConnectionString;

    protected override DbConnection Connection { get; } = new SqliteConnection($"Data Source={Guid.NewGuid()};Mode=Memory;Cache=Shared");

    protected override string TablesQuery => "select name from sqlite_master where type = 'table' and name not like 'sqlite%'";

    public override void Use(DbContextOptionsBuilder options) => options.UseSqlite(ConnectionString);

    protected override void Release() => Connection.Dispose();
}
