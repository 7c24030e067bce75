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

    protected void Start(Provider provider, Action<IServiceCollection>? register = null, Action<DbContextOptionsBuilder>? configure = null)
    {
        _connect = provider == Provider.OnSqlite ? NewSqlite() : NewPostgreSql();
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
                Connect(options.UseEventTrackers(scope));
                configure?.Invoke(options);
            });
            register?.Invoke(services);
        });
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

    /// <summary>Takes a time-out for transient, as Npgsql's does.</summary>
    private sealed class Replaying(ExecutionStrategyDependencies services) : ExecutionStrategy(services, 3, TimeSpan.Zero)
    {
        protected override bool ShouldRetryOn(Exception exception) => exception is TimeoutException or System.Transactions.TransactionException;
    }
}
