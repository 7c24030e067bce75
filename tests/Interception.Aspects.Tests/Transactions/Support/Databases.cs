using System.Reflection;
using Interception.EntityFrameworkCore.Tests;
using Xunit.Sdk;

namespace Interception.Aspects.Tests.Transactions;

/// <summary>The names show in those of the tests, where CI looks for them.</summary>
public enum Provider
{
    OnSqlite,
    OnPostgreSql,

    /// <summary>Pomelo's line of providers, with the MySqlConnector driver.</summary>
    OnMySql,

    /// <summary>Oracle's provider, with the MySql.Data driver.</summary>
    OnMySqlData,
    InMemory,
}

public sealed class SqliteAttribute : DataAttribute
{
    public override IEnumerable<object[]> GetData(MethodInfo testMethod) => [[Provider.OnSqlite]];
}

public sealed class PostgreSqlAttribute : DataAttribute
{
    public PostgreSqlAttribute() => Skip = PostgreSqlServer.IsAvailable ? null : $"Set {PostgreSqlServer.Variable}, or use .ci/with-postgres.";

    public override IEnumerable<object[]> GetData(MethodInfo testMethod) => [[Provider.OnPostgreSql]];
}

public sealed class MySqlAttribute : DataAttribute
{
    public MySqlAttribute() => Skip = MySqlServer.IsAvailable ? null : $"Set {MySqlServer.Variable}, or use .ci/with-mysql.";

    public override IEnumerable<object[]> GetData(MethodInfo testMethod) => [[Provider.OnMySql], [Provider.OnMySqlData]];
}

/// <summary>Drops the servers' databases after the last test, so each test that borrows one has to be in this collection.</summary>
[CollectionDefinition(nameof(Databases))]
public sealed class Databases : ICollectionFixture<Databases>, IDisposable
{
    public void Dispose()
    {
        PostgreSqlServer.DropDatabases();
        MySqlServer.DropDatabases();
    }
}
