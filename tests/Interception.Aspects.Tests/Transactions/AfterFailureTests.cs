using System.Data.Common;
using Interception.EntityFrameworkCore;
using Interception.Resilience;
using Microsoft.EntityFrameworkCore;

namespace Interception.Aspects.Tests.Transactions;

/// <summary>What a failed call leaves for the calls after it.</summary>
public abstract class AfterFailureTests(ContainerKind kind) : TransactionTest(kind)
{
    [Theory, Sqlite, PostgreSql]
    public void Conflict_of_one_method_hides_none_from_another(Provider provider)
    {
        Start(provider);
        var product = Db.Products.Single();
        Assert.Throws<DbUpdateConcurrencyException>(() => Work.Run(() => Db.Update(new Note { Id = 404 })));
        SetStock(5);

        Assert.Throws<DbUpdateConcurrencyException>(() => Work.Get(() => product.Stock = 9));

        Assert.Equal(5, Stock);
    }

    [Theory, Sqlite]
    public void Method_that_had_a_conflict_reloads_once_also_after_other_calls(Provider provider)
    {
        Start(provider);
        var product = Db.Products.Single();
        SetStock(5);
        Assert.Throws<DbUpdateConcurrencyException>(() => Work.Run(() => product.Stock--));

        Assert.Equal(10, Work.Get(() => product.Stock));
        Work.Run(() => product.Stock--);
        Assert.Equal(4, Stock);

        SetStock(2);
        Assert.Throws<DbUpdateConcurrencyException>(() => Work.Run(() => product.Stock--));
    }

    [Theory, Sqlite]
    public async Task Conflict_is_forgotten_with_the_lease_of_a_pooled_context(Provider provider)
    {
        Start(provider);
        await using var app = Build(services => services.AddScoped<Work>().AddDbContextPool<ShopDb>(Connect));

        var first = Request((work, db) => work.Run(() => db.Update(new Note { Id = 404 })));
        var second = Request((work, db) =>
        {
            var product = db.Products.Single();
            SetStock(5);
            work.Run(() => product.Stock = 9);
        });

        Assert.Same(first, second);
        Assert.Equal(5, Stock);

        ShopDb Request(Action<Work, ShopDb> conflict)
        {
            using var scope = app.Services.CreateScope();
            var db = scope.ServiceProvider.GetRequiredService<ShopDb>();
            Assert.Throws<DbUpdateConcurrencyException>(() => conflict(scope.ServiceProvider.GetRequiredService<Work>(), db));
            return db;
        }
    }

    [Theory]
    [InlineData(1205, 5)]
    [InlineData(3960, 5)]
    [InlineData(2627, 10)]
    public void Conflict_that_has_only_a_number_as_on_SQL_Server_is_recognised(int number, int stock)
    {
        Start(Provider.OnSqlite);
        var product = Db.Products.Single();
        SetStock(5);

        Assert.Throws<SqlException>(() => Work.Get<int>(() => throw new SqlException(number)));

        Assert.Equal(stock, Work.Get(() => product.Stock));
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public void Repeat_that_changes_an_entity_kept_from_the_failed_attempt_is_a_warning(bool setsSameValue, bool savesFirst)
    {
        Start(Provider.OnSqlite, services => services.AddScoped<Repeater>());
        var attempts = 0;
        Product? kept = null;

        Get<Repeater>().Run(() =>
        {
            kept ??= Db.Products.Single();
            kept.Stock = setsSameValue ? 9 : Db.Products.Single().Stock - attempts - 1;
            Db.Add(new Order());
            _ = savesFirst ? Db.SaveChanges() : 0;
            _ = ++attempts < 3 ? throw new ShopException() : 0;
        });

        Assert.StartsWith("[Transactional] Repeater.Run changed a Product and failed", Assert.Single(OwnWarnings).Message);
    }

    [Theory, Sqlite]
    public void Calls_that_load_afresh_or_do_other_work_after_a_failure_get_no_warning(Provider provider)
    {
        Start(provider, services => services.AddScoped<Repeater>());
        var attempts = 0;

        Get<Repeater>().Run(() =>
        {
            Db.Products.Single().Stock--;
            _ = ++attempts == 1 ? throw new ShopException() : 0;
        });
        Db.ChangeTracker.Clear();
        Work.Fail(() => Db.Products.Single().Stock--);
        Work.Run(() => Db.Note("other work"));

        Assert.Equal(9, Stock);
        Assert.Empty(OwnWarnings);
    }

    [Fact]
    public void In_memory_a_caller_goes_on_after_a_nested_call_that_saved_nothing()
    {
        Start(Provider.InMemory);

        Work.Run(() =>
        {
            Save("before");
            Db.Note("pending");
            Work.Fail(() => Db.Note("inner"));
            Db.Note("after");
        });

        Assert.Equal(["after", "before", "pending"], Saved);
    }

    [Fact]
    public void In_memory_a_save_of_a_failed_call_is_an_error_that_names_the_provider_and_is_not_written_twice()
    {
        Start(Provider.InMemory);
        Db.Note("caller's");

        var error = Assert.Throws<InvalidOperationException>(() => Work.Run(() =>
        {
            Db.Note("outer");
            Work.Fail(() => Save("inner"));
            Save("after");
            Db.Note("unsaved");
        }));

        Assert.Contains("Microsoft.EntityFrameworkCore.InMemory cannot take a save back", error.Message);
        Assert.Equal(0, Db.SaveChanges());
        Assert.Equal(["after", "caller's", "inner", "outer"], Saved);
    }

    private IEnumerable<LogEntry> OwnWarnings => Warnings.Where(entry => entry.Category == "Interception.EntityFrameworkCore");

    public sealed class Repeater
    {
        [Retry(DelayMilliseconds = 0), Transactional<ShopDb>]
        public void Run(Action body) => body();
    }

    /// <summary>Has the name and the number of SqlClient's exception, and like that no state.</summary>
    public sealed class SqlException(int number) : DbException
    {
        public int Number => number;
    }

    public sealed class OnAutofac() : AfterFailureTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : AfterFailureTests(ContainerKind.Microsoft);
}
