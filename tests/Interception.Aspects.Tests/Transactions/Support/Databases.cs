using System.Reflection;
using Interception.EntityFrameworkCore.Tests;
using Xunit.Sdk;

namespace Interception.Aspects.Tests.Transactions;

/// <summary>The names show in those of the tests, where CI looks for them.</summary>
public enum Provider
{
    OnSqlite,
    OnPostgreSql,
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

/// <summary>Drops the server's databases after the last test, so each test that borrows one has to be in this collection.</summary>
[CollectionDefinition(nameof(Databases))]
public sealed class Databases : ICollectionFixture<Databases>, IDisposable
{
    public void Dispose() => PostgreSqlServer.DropDatabases();
}
