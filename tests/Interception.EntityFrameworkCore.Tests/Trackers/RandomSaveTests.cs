using CsCheck;
using Interception.EntityFrameworkCore.Tests.Trackers.Entities;
using Interception.EntityFrameworkCore.Tests.Trackers.Orders;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

/// <summary>
/// Random units of work against a model. Each save adds or updates an order. Its Pre hook counts a revision, adds an outbox row, drains a queue
/// of events into rows, and once for each change adds a row and counts a priority. Its Post hook saves an audit row.
/// Whenever the caller is told that a save and its commit succeeded, those are there, once.
/// </summary>
public abstract class RandomSaveTests(TestDatabase database, params TransactionKind[] kinds) : OrderTest(database)
{
    private const int Seed = 1;
    private const int Runs = 60;

    private readonly Queue<string> _events = [];
    private readonly List<string> _raised = [];
    private readonly HashSet<string> _stamped = [];
    private Trouble _trouble;
    private string _tag = "";

    public sealed class OnSqlite() : RandomSaveTests(new SqliteDatabase(), TransactionKind.None, TransactionKind.Explicit, TransactionKind.Borrowed);

    public sealed class OnPostgreSql() : RandomSaveTests(new PostgreSqlDatabase(), Enum.GetValues<TransactionKind>());

    /// <summary>What goes wrong at the first attempt of a save.</summary>
    private enum Trouble
    {
        None,
        PreThrows,
        PreSqlFails,
        Conflict,
        Cancelled,
        PostThrows,
        PostSqlFails,
        PostSwallowsFailedSql,
        PostSaveFails,
        PostSwallowsFailedSave,
    }

    private enum Ending
    {
        Commit,
        Rollback,

        /// <summary>As an execution strategy does: save without accepting, roll back, save again and commit.</summary>
        RepeatThenCommit,
    }

    [Fact]
    public async Task Rows_of_each_save_that_succeeded_are_there_once()
    {
        StartWithOrders();
        Script.Pre = change => Before(change.Context, change.Entity as Order);
        Script.Post = change => After(change.Context, change.Entity as Order);
        var steps = Gen.Select(
            Gen.Int[0, 2], Gen.Enum<Trouble>(), Gen.Bool, Gen.Bool, Gen.Bool, Gen.Int[0, 2], Gen.Int[0, 2],
            (order, trouble, isAsync, accepts, retries, events, more) => new Step($"order{order}", trouble, isAsync, accepts, retries, events, more));
        var units = Gen.Select(Gen.OneOfConst(kinds), steps.Array[1, 4], Gen.Enum<Ending>(), (kind, saves, ending) => new Unit(kind, saves, ending));

        // A seed given to Sample fixes only the first run.
        var random = new PCG(1, Seed);
        for (var run = 0; run < Runs; run++)
        {
            var scenario = units.Array[1, 3].Generate(random, null, out _);
            var failure = await Record.ExceptionAsync(() => CheckAsync(scenario));
            Assert.True(failure is null, $"Run {run}:\n{string.Join('\n', scenario)}\n{failure}");
        }
    }

    private static void RunFailingSql(DbContext db) => db.Database.ExecuteSqlRaw("select * from missing_table");

    private static void SaveLineWithoutOrder(DbContext db) => db.Add(new Line { OrderId = -1 }).Context.SaveChanges();

    private static async Task SaveAsync(DbContext db, Step step, bool accepts, CancellationToken token = default) =>
        _ = step.IsAsync || token.IsCancellationRequested ? await db.SaveChangesAsync(accepts, token) : db.SaveChanges(accepts);

    private async Task CheckAsync(Unit[] scenario)
    {
        Database.Execute("delete from Audit; delete from Order");
        var committed = new Model([], []);
        using var scope = Container.BeginLifetimeScope();
        var db = scope.Resolve<ModelContext>();
        foreach (var unit in scenario)
        {
            committed = await RunAsync(db, unit, committed);
            Assert.Equal(committed.Audits.Order(), StoredAudits.Order());
            Assert.Equal(committed.Orders, Database.Column("select Name || ' ' || Revisions || ' ' || Priority from Order order by Name"));
        }
    }

    private async Task<Model> RunAsync(DbContext db, Unit unit, Model committed)
    {
        var hasTransaction = unit.Kind != TransactionKind.None;
        if (hasTransaction && unit.Ending == Ending.RepeatThenCommit)
        {
            return await RepeatAsync(db, unit, committed);
        }

        var model = committed;
        using var transaction = new TestTransaction(db, unit.Kind);
        foreach (var step in unit.Steps)
        {
            model = await TrySaveAsync(db, step) ? model.After(step, _tag, _raised) : model;
        }

        if (hasTransaction && unit.Ending == Ending.Rollback)
        {
            db.ChangeTracker.Clear();
            return committed;
        }

        transaction.Commit();
        return model;
    }

    private async Task<Model> RepeatAsync(DbContext db, Unit unit, Model committed)
    {
        var (first, last) = (unit.Steps[0], unit.Steps[^1] with { Order = unit.Steps[0].Order });
        Edit(db, first);
        _trouble = first.FailsFirstAttempt ? Trouble.None : first.Trouble;
        using (new TestTransaction(db, unit.Kind))
        {
            await SaveAsync(db, first, accepts: false);
        }

        Raise(last.EventsBeforeRetry);
        _trouble = last.FailsFirstAttempt ? Trouble.None : last.Trouble;
        using var transaction = new TestTransaction(db, unit.Kind);
        await SaveAsync(db, last, accepts: false);
        transaction.Commit();
        db.ChangeTracker.AcceptAllChanges();
        return committed.After(last, _tag, _raised);
    }

    /// <summary>Returns false if the save failed and the caller gave it up.</summary>
    private async Task<bool> TrySaveAsync(DbContext db, Step step)
    {
        var order = Edit(db, step);
        var entry = db.Entry(order);
        _trouble = step.Trouble;
        if (step.Trouble == Trouble.Conflict && entry.State == EntityState.Modified)
        {
            var row = db.Set<Order>().Where(stored => stored.Id == order.Id);
            row.ExecuteUpdate(set => set.SetProperty(stored => stored.Version, stored => stored.Version + 1));
        }

        var mustFail = step.FailsFirstAttempt && !(step.Trouble == Trouble.Conflict && entry.State == EntityState.Added);
        var failure = await Record.ExceptionAsync(() => SaveAsync(db, step, step.Accepts, new CancellationToken(step.Trouble == Trouble.Cancelled)));
        Assert.True(mustFail == failure is not null, $"{failure}");
        if (failure is not null && !step.Retries)
        {
            entry.State = EntityState.Detached;
            _events.Clear();
            return false;
        }

        if (failure is not null)
        {
            _trouble = Trouble.None;
            Raise(step.EventsBeforeRetry);
            var version = entry.Property(stored => stored.Version);
            version.CurrentValue = version.OriginalValue += failure is DbUpdateConcurrencyException ? 1 : 0;
            await SaveAsync(db, step, step.Accepts);
        }

        if (!step.Accepts)
        {
            db.ChangeTracker.AcceptAllChanges();
        }

        return true;
    }

    private Order Edit(DbContext db, Step step)
    {
        _tag = $"{Guid.NewGuid():N}";
        var order = db.Set<Order>().SingleOrDefault(stored => stored.Name == step.Order) ?? db.Add(new Order { Name = step.Order, Priority = 1 }).Entity;
        order.Size.Height++;
        _raised.Clear();
        Raise(step.Events);
        return order;
    }

    private void Raise(int count)
    {
        for (var i = 0; i < count; i++)
        {
            _raised.Add($"event {_raised.Count} {_tag}");
            _events.Enqueue(_raised[^1]);
        }
    }

    private void Before(DbContext db, Order? order)
    {
        if (order is null)
        {
            return;
        }

        order.Revisions++;
        db.Add(new Audit { Text = $"outbox {_tag}" });
        while (_events.TryDequeue(out var happened))
        {
            db.Add(new Audit { Text = happened });
        }

        if (_stamped.Add(_tag))
        {
            order.Priority++;
            db.Add(new Audit { Text = $"stamp {_tag}" });
        }

        switch (_trouble)
        {
            case Trouble.PreThrows:
                throw new FormatException();
            case Trouble.PreSqlFails:
                RunFailingSql(db);
                break;
        }
    }

    private void After(DbContext db, Order? order)
    {
        if (order is null)
        {
            return;
        }

        db.Add(new Audit { Text = $"audit {_tag}" });
        switch (_trouble)
        {
            case Trouble.PostThrows:
                throw new FormatException();
            case Trouble.PostSqlFails:
                RunFailingSql(db);
                break;
            case Trouble.PostSaveFails:
                SaveLineWithoutOrder(db);
                break;
            case Trouble.PostSwallowsFailedSave:
                Record.Exception(() => SaveLineWithoutOrder(db));
                break;
            case Trouble.PostSwallowsFailedSql:
                db.SaveChanges();
                Record.Exception(() => RunFailingSql(db));
                break;
            default:
                db.SaveChanges();
                break;
        }
    }

    private sealed record Step(string Order, Trouble Trouble, bool IsAsync, bool Accepts, bool Retries, int Events, int EventsBeforeRetry)
    {
        public bool FailsFirstAttempt => Trouble is Trouble.PreThrows or Trouble.PreSqlFails or Trouble.Conflict or Trouble.Cancelled;

        public bool SavesAudit => Trouble is not (Trouble.PostThrows or Trouble.PostSqlFails or Trouble.PostSaveFails or Trouble.PostSwallowsFailedSave);
    }

    private sealed record Unit(TransactionKind Kind, Step[] Steps, Ending Ending)
    {
        public override string ToString() => $"{Kind}, {Ending}:\n  {string.Join<Step>("\n  ", Steps)}";
    }

    /// <summary>The order of each save that stands, and the rows that its hooks wrote.</summary>
    private sealed record Model(string[] Saves, string[] Audits)
    {
        public IEnumerable<string> Orders => Saves.CountBy(order => order).Select(order => $"{order.Key} {order.Value} {order.Value + 1}").Order();

        public Model After(Step step, string tag, List<string> events)
        {
            string[] rows = step.SavesAudit ? [$"outbox {tag}", $"audit {tag}"] : [$"outbox {tag}"];
            return new([.. Saves, step.Order], [.. Audits, .. rows, .. events, $"stamp {tag}"]);
        }
    }
}
