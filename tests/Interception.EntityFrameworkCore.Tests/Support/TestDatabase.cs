using System.Data;
using System.Data.Common;
using System.Text.RegularExpressions;

namespace Interception.EntityFrameworkCore.Tests;

/// <summary>An empty database of one test, which each context opens its own connection to.</summary>
public abstract partial class TestDatabase : IDisposable
{
    public abstract string ConnectionString { get; }

    public string[] Tables => [.. Column(TablesQuery).Where(name => !name.StartsWith("__", StringComparison.Ordinal)).Order(StringComparer.Ordinal)];

    protected abstract DbConnection Connection { get; }

    protected abstract string TablesQuery { get; }

    /// <summary>Quotes each word that starts with a capital, so that one text serves both databases.</summary>
    public static string Quote(string sql) => Capitalized().Replace(sql, "\"$0\"");

    public abstract void Use(DbContextOptionsBuilder options);

    public DbContextOptionsBuilder<TContext> Options<TContext>()
        where TContext : DbContext
    {
        var options = new DbContextOptionsBuilder<TContext>();
        Use(options);
        return options;
    }

    /// <summary>Reads past EF, so it shows what was really written.</summary>
    public string[] Column(string sql) => Read(sql, reader => [.. reader.Cast<IDataRecord>().Select(row => $"{row[0]}")]);

    public string[] ColumnsOf(string table) =>
        Read($"select * from {table}", reader => [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName).Order(StringComparer.Ordinal)]);

    public void Execute(string sql) => Read(sql, _ => []);

    public void Dispose()
    {
        Release();
        GC.SuppressFinalize(this);
    }

    protected abstract void Release();

    [GeneratedRegex("""(?<!["'])\b[A-Z]\w*""")]
    private static partial Regex Capitalized();

    private string[] Read(string sql, Func<DbDataReader, string[]> read)
    {
        using var command = Connection.CreateCommand();
        command.CommandText = Quote(sql);
        using var reader = command.ExecuteReader();
        return read(reader);
    }
}
