using System.Data.Common;
using Interception.EntityFrameworkCore.Tests.Trackers.Orders;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Storage;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

/// <summary>Hooks that fail inside the caller's transaction.</summary>
public abstract class TransactionTests(TestDatabase database, TransactionKind kind) : OrderTest(database)
{
    private const string FailingSql = "select * from missing_table";

    // SQLite does not join an ambient transaction.
    public sealed class ExplicitOnSqlite() : TransactionTests(new SqliteDatabase(), TransactionKind.Explicit);

    public sealed class BorrowedOnSqlite() : TransactionTests(new SqliteDatabase(), TransactionKind.Borrowed);

    public sealed class ExplicitOnPostgreSql() : Aborting(TransactionKind.Explicit);

    public sealed class BorrowedOnPostgreSql() : Aborting(TransactionKind.Borrowed);

    public sealed class AmbientOnPostgreSql() : Aborting(TransactionKind.Ambient);

    [Theory]
    [InlineData("raw SQL", false)]
    [InlineData("raw SQL", true)]
    [InlineData("swallowed", false)]
    [InlineData("swallowed", true)]
    [InlineData("past EF", false)]
    [InlineData("save", false)]
    [InlineData("save", true)]
    [InlineData("swallowed save", true)]
    public async Task Save_and_other_hooks_stand_when_a_post_hooks_SQL_fails(string how, bool isAsync)
    {
        StartWithOrders();
        Script.Post = ForOrders(order =>
        {
            if (order.Name == "b")
            {
                Fail(how);
                return;
            }

            InsertAudit($"sql {order.Name}");
            SaveAudit($"save {order.Name}");
        });
        using var transaction = Begin();
        Array.ForEach(["a", "b", "c"], name => AddOrder(name));
        await Save(isAsync);
        transaction.Commit();
        Assert.Equal(["a", "b", "c"], StoredOrders);
        Assert.Equal(["save a", "save c", "sql a", "sql c"], StoredAudits);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Save_stands_when_the_hooks_own_CatchError_swallows_the_failure(bool isAsync)
    {
        Start<Catching>(builder => builder.RegisterModule<OrdersModule>());
        using var transaction = Begin();
        AddOrder("a");
        await Save(isAsync);
        transaction.Commit();
        Assert.Equal(["a"], StoredOrders);
    }

    [Fact]
    public void Save_that_a_post_hook_made_before_its_SQL_failed_stands()
    {
        StartWithOrders();
        Script.Post = ForOrders(_ =>
        {
            SaveAudit("saved");
            Fail("raw SQL");
        });
        using var transaction = Begin();
        AddOrder("a");
        Db.SaveChanges();
        transaction.Commit();
        Assert.Equal(["a", "saved"], StoredOrders.Concat(StoredAudits));
        Assert.IsAssignableFrom<DbException>(Assert.Single(Reported).InnerException);
    }

    [Fact]
    public void Error_handler_can_write_and_cannot_lose_the_save()
    {
        Start<ScriptedTracker>(builder =>
        {
            builder.RegisterModule<OrdersModule>();
            builder.RegisterInstance<IErrorHandler>(new Handler(() => SaveAudit("handled")));
            builder.RegisterInstance<IErrorHandler>(new Handler(() => Fail("raw SQL")));
        });
        Script.Post = ForOrders(_ => Fail("raw SQL"));
        using var transaction = Begin();
        AddOrder("a");
        Db.SaveChanges();
        transaction.Commit();
        Assert.Equal(["a", "handled"], StoredOrders.Concat(StoredAudits));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Pre_hook_whose_SQL_fails_costs_only_its_own_save(bool isAsync)
    {
        StartWithOrders();
        using var transaction = Begin();
        Stored(new Order { Name = "earlier" });
        Script.Pre = ForOrders(_ =>
        {
            InsertAudit("undone");
            Fail("raw SQL");
        });
        AddOrder("refused");
        await Assert.ThrowsAnyAsync<DbException>(() => Save(isAsync));
        transaction.Commit();
        Assert.Equal(["earlier"], StoredOrders.Concat(StoredAudits));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task What_a_pre_hook_writes_is_there_once_after_a_conflict(bool isAsync)
    {
        StartWithOrders();
        var order = Stored(new Order { Name = "old" });
        Script.Pre = ForOrders(_ =>
        {
            InsertAudit("sql");
            AddAudit("row");
        });
        using var transaction = Begin();
        order.Name = "new";
        await SaveIntoConflictAndOverrule(isAsync);
        await Save(isAsync);
        transaction.Commit();
        Assert.Equal(["row", "sql"], StoredAudits);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Save_stands_when_another_interceptor_throws_after_the_write(bool isEarlier)
    {
        StartWithOrders(isEarlier ? new ThrowsWhenSaved() : null, isEarlier ? null : new ThrowsWhenSaved());
        Script.Pre = ForOrders(_ => AddAudit("row"));
        using var transaction = Begin();
        AddOrder("a");
        Assert.Throws<FormatException>(() => Db.SaveChanges());
        transaction.Commit();
        Assert.Equal(["a", "row"], StoredOrders.Concat(StoredAudits));
    }

    private TestTransaction Begin() => new(Db, kind);

    private void Fail(string how)
    {
        switch (how)
        {
            case "raw SQL":
                Db.Database.ExecuteSqlRaw(FailingSql);
                break;
            case "past EF":
                FailPastEF();
                break;
            case "save":
                AddOrder("a");
                Db.SaveChanges();
                break;
            default:
                Assert.NotNull(Record.Exception(() => Fail(how == "swallowed" ? "raw SQL" : "save")));
                break;
        }
    }

    private void FailPastEF()
    {
        Db.Database.OpenConnection();
        using var command = Db.Database.GetDbConnection().CreateCommand();
        (command.CommandText, command.Transaction) = (FailingSql, Db.Database.CurrentTransaction?.GetDbTransaction());
        Assert.NotNull(Record.Exception(() => command.ExecuteNonQuery()));
        Db.Database.CloseConnection();
    }

    /// <summary>What holds only where a failed statement aborts the transaction.</summary>
    public abstract class Aborting(TransactionKind kind) : TransactionTests(new PostgreSqlDatabase(), kind)
    {
        [Fact]
        public void Post_hook_that_swallows_its_failed_SQL_is_undone_and_reported()
        {
            StartWithOrders();
            Script.Post = ForOrders(_ =>
            {
                InsertAudit("undone");
                Fail("swallowed");
            });
            using var transaction = Begin();
            Stored(new Order { Name = "a" });
            transaction.Commit();
            Assert.Equal(["a"], StoredOrders.Concat(StoredAudits));
            Assert.Contains("was undone", Assert.Single(Reported).Message);
        }

        [Theory]
        [InlineData(false)]
        [InlineData(true)]
        public void Pre_hook_that_swallows_its_failed_SQL_fails_only_its_own_save(bool leavesNothingToWrite)
        {
            StartWithOrders();
            using var transaction = Begin();
            Stored(new Order { Name = "earlier" });
            Script.Pre = ForOrders(order =>
            {
                Fail("swallowed");
                Db.Entry(order).State = leavesNothingToWrite ? EntityState.Detached : EntityState.Added;
            });
            AddOrder("refused");
            Assert.ThrowsAny<Exception>(() => Db.SaveChanges());
            transaction.Commit();
            Assert.Equal(["earlier"], StoredOrders);
        }

        [Fact]
        public void Without_savepoints_the_caller_gets_an_error()
        {
            StartWithOrders();
            Db.Database.AutoSavepointsEnabled = false;
            using var transaction = Begin();
            Stored(new Order { Name = "sound" });
            Script.Post = ForOrders(_ => Fail("swallowed"));
            AddOrder("a");
            Assert.Contains("aborted the transaction", Assert.Throws<InvalidOperationException>(() => Db.SaveChanges()).Message);
        }

        [Fact]
        public void Hook_may_save_in_another_scope()
        {
            StartWithOrders();
            Script.Pre = Script.Post = ForOrders(_ =>
            {
                using var scope = Container.BeginLifetimeScope();
                scope.Resolve<ModelContext>().Add(new Entities.Audit { Text = "other" }).Context.SaveChanges();
            });
            using var transaction = Begin();
            Stored(new Order { Name = "a" });
            transaction.Commit();
            Assert.Equal(["a", "other", "other"], StoredOrders.Concat(StoredAudits));
        }
    }

    [EventTrackerFor<Order>]
    public class Catching(ModelContext db)
    {
        [CatchError, Post(EntityEvent.Insert)]
        public virtual async Task Run() => await db.Database.ExecuteSqlRawAsync(FailingSql);
    }

    private sealed class Handler(Action action) : IErrorHandler
    {
        public ValueTask HandleAsync(ErrorContext context)
        {
            action();
            return default;
        }
    }

    private sealed class ThrowsWhenSaved : SaveChangesInterceptor
    {
        public override int SavedChanges(SaveChangesCompletedEventData eventData, int result) => throw new FormatException();
    }
}
