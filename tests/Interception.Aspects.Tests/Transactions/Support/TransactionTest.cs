using Interception.EntityFrameworkCore;
using Interception.EntityFrameworkCore.Tests;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.Extensions.Logging;

namespace Interception.Aspects.Tests.Transactions;

/// <summary>A container, a scope and a database that has one product, with 10 in stock.</summary>
[Collection(nameof(Databases))]
public abstract class TransactionTest(ContainerKind kind) : OnContainer(kind), IAsyncLifetime
{
    private readonly List<Action> _cleanUps = [];
    private Action<DbContextOptionsBuilder> _connect;
    private AsyncServiceScope _scope;

    protected TestApp App { get; private set; }

    protected ShopDb Db => Get<ShopDb>();

    protected Work Work => Get<Work>();

    protected Faults Faults { get; } = new();

    /// <summary>Whether the contexts have an execution strategy that replays.</summary>
    protected bool Replays { get; set; }

    /// <summary>The notes that another connection sees.</summary>
    protected string[] Saved => Elsewhere(db => db.Notes.Select(note => note.Text).OrderBy(text => text).ToArray());

    protected int Stock => Elsewhere(db => db.Products.Single().Stock);

    protected LogEntry[] Warnings => [.. App.Logs.Where(entry => entry.Level >= LogLevel.Warning && entry.Category.StartsWith('I'))];

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (App is not null)
        {
            await _scope.DisposeAsync();
            await App.DisposeAsync();
        }

        _cleanUps.ForEach(cleanUp => cleanUp());
    }

    /// <summary>Adds to the container's options.</summary>
    protected Action<InterceptionOptions>? Options { get; set; }

    protected void Start(Provider provider, Action<IServiceCollection>? register = null, Action<DbContextOptionsBuilder>? configure = null)
    {
        _connect = provider switch
        {
            Provider.OnSqlite => NewSqlite(),
            Provider.OnPostgreSql => NewPostgreSql(),
            Provider.InMemory => NewInMemory(),
            _ => NewMySql(provider),
        };
        Elsewhere(db =>
        {
            db.Database.EnsureCreated();
            db.Add(new Product { Stock = 10 });
            return db.SaveChanges();
        });
        App = Build(services =>
        {
            services.AddScoped<Work>().AddDbContext<ShopDb>((scope, options) =>
            {
                Connect(options.UseEventTrackers(scope).AddInterceptors(Faults));
                configure?.Invoke(options);
            });
            register?.Invoke(services);
        }, Options);
        _scope = App.Services.CreateAsyncScope();
    }

    protected T Get<T>() => _scope.ServiceProvider.GetRequiredService<T>();

    protected void Connect(DbContextOptionsBuilder options) =>
        _connect(options.ConfigureWarnings(warnings => warnings.Ignore(CoreEventId.ManyServiceProvidersCreatedWarning)));

    protected T Elsewhere<T>(Func<ShopDb, T> use)
    {
        var options = new DbContextOptionsBuilder<ShopDb>();
        Connect(options);
        using var db = new ShopDb(options.Options);
        return use(db);
    }

    protected void Save(string text)
    {
        Db.Note(text);
        Db.SaveChanges();
    }

    /// <summary>Defers a note in the journal.</summary>
    protected void Defer(string note) => Defer(() => App.Get<Journal>().Add(note));

    protected static void Defer(Action work) => Assert.True(CommitScope.AfterCommitAsync(async () =>
    {
        await Task.Delay(1).ConfigureAwait(false);
        work();
    }).AsTask().IsCompletedSuccessfully, "The work was not deferred.");

    /// <summary>Returns what ends the connection of the scope's context, from another one, and waits until it is gone.</summary>
    protected Action ConnectionKiller(ShopDb? db = null)
    {
        db ??= Db;
        if (db.Database.IsNpgsql())
        {
            var process = db.Database.SqlQueryRaw<int>("select pg_backend_pid()").AsEnumerable().Single();
            return () => Elsewhere(other => other.Database.ExecuteSql($"select pg_terminate_backend({process}, 60000)"));
        }

        var id = db.Database.SqlQueryRaw<long>("select cast(connection_id() as signed)").AsEnumerable().Single();
        return () =>
        {
            MySqlServer.Execute($"kill {id}");
            Assert.True(SpinWait.SpinUntil(() => MySqlServer.Execute($"select id from information_schema.processlist where id = {id}") is null, 60_000));
        };
    }

    protected int SetStock(int stock) => Elsewhere(db => db.Products.ExecuteUpdate(set => set.SetProperty(product => product.Stock, stock)));

    protected void SwallowFailedStatement() => Assert.NotNull(Record.Exception(() => Db.Database.ExecuteSqlRaw("select * from nowhere")));

    // A file, since readers of a database in memory wait for its writer.
    protected Action<DbContextOptionsBuilder> NewSqlite()
    {
        var path = Path.GetTempFileName();
        var connection = new SqliteConnectionStringBuilder { DataSource = path }.ConnectionString;
        _cleanUps.Add(() =>
        {
            using var pooled = new SqliteConnection(connection);
            SqliteConnection.ClearPool(pooled);
            File.Delete(path);
        });
        return options => options.UseSqlite(connection, sqlite => _ = Replays ? sqlite.ExecutionStrategy(services => new Replaying(services)) : null);
    }

    private static Action<DbContextOptionsBuilder> NewInMemory()
    {
        var name = Guid.NewGuid().ToString();
        return options => options.UseInMemoryDatabase(name).ConfigureWarnings(warnings => warnings.Ignore(InMemoryEventId.TransactionIgnoredWarning));
    }

    private Action<DbContextOptionsBuilder> NewMySql(Provider provider)
    {
        var database = MySqlServer.Borrow();
        var connection = MySqlServer.ConnectionString(database);
        _cleanUps.Add(() => MySqlServer.Return(database));
        return provider == Provider.OnMySql
            ? options => options.UseMySql(connection, MySqlServer.Version, mySql => _ = Replays ? mySql.EnableRetryOnFailure(3, TimeSpan.Zero, null) : null)
            : options => options.UseMySQL(connection, mySql => _ = Replays ? mySql.EnableRetryOnFailure(3, TimeSpan.Zero, [1205]) : null);
    }

    private Action<DbContextOptionsBuilder> NewPostgreSql()
    {
        var connection = PostgreSqlServer.Borrow();
        _cleanUps.Add(() =>
        {
            Elsewhere(db => db.Database.ExecuteSqlRaw("drop schema public cascade; create schema public"));
            PostgreSqlServer.Return(connection);
        });
        return options => options.UseNpgsql(connection, npgsql => _ = Replays ? npgsql.EnableRetryOnFailure(3, TimeSpan.Zero, null) : null);
    }

    /// <summary>An application's own strategy, which takes a time-out for transient, as Npgsql's does.</summary>
    private sealed class Replaying(ExecutionStrategyDependencies services) : ExecutionStrategy(services, 3, TimeSpan.Zero)
    {
        protected override bool ShouldRetryOn(Exception exception) => exception is TimeoutException or System.Transactions.TransactionException;
    }
}
