using Interception.Caching;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Time.Testing;

namespace Interception.Aspects.Tests.Transactions.Stacks;

/// <summary>What happened to one method in a scenario, as the method and its caller saw it.</summary>
public sealed class History
{
    /// <summary>What the method's own code returned, in each run that did not throw.</summary>
    public List<Reply> Returned { get; } = [];

    /// <summary>Whether each call gave its caller a success.</summary>
    public List<bool> Answers { get; } = [];

    /// <summary>How many of the method's rows were committed each time that its deferred work ran.</summary>
    public List<int> RowsAtDeferredWork { get; } = [];
}

/// <summary>The code of a scenario's two methods. A transactional one saves one row, leaves another to its marker, and defers work.</summary>
/// <param name="scenario">Says what they do.</param>
/// <param name="faults">Is attached to every context.</param>
/// <param name="killerOf">Returns what ends a context's connection.</param>
/// <param name="committedRows">Reads a method's rows through another connection.</param>
public sealed class Script(Scenario scenario, Faults faults, Func<ShopDb, Action> killerOf, Func<Level, string[]> committedRows) : IDisposable
{
    public static readonly Reply Miss = new(IsFailure: false, "The method has run.");

    private readonly History[] _histories = [new(), new()];
    private readonly CancellationTokenSource _caller = new();
    private int _runs;

    public FakeTimeProvider Clock { get; } = new();

    /// <summary>Makes the methods return <see cref="Miss"/> at once, so that any other answer is the cache's.</summary>
    public bool IsProbing { get; set; }

    public bool HasStruck { get; private set; }

    public History this[Level level] => _histories[(int)level];

    public void Dispose() => _caller.Dispose();

    public int CountRows(Level level) => committedRows(level).Length;

    public Task<Reply> CallOuterAsync(IServiceProvider scope) => CallAsync(Level.Outer, scope, _caller.Token);

    public static Method Resolve(Level level, IServiceProvider scope) =>
        level == Level.Outer ? scope.GetRequiredService<OuterMethod>() : scope.GetRequiredService<InnerMethod>();

    public async Task<Reply> RunAsync(Level level, IServiceProvider scope, CancellationToken token)
    {
        if (IsProbing)
        {
            return Miss;
        }

        var db = scope.GetRequiredService<ShopDb>();
        var fault = scenario.FaultAt == level && (scenario.FaultPersists || !HasStruck) ? scenario.Fault : Fault.None;
        if (scenario[level].Transaction)
        {
            await WriteAsync(level, db, fault, token);
        }

        var reply = level == Level.Outer && scenario.Nesting != Nesting.None ? await CallInnerAsync(scope, db, token) : null;
        await RefillCountsAsync(scope.GetRequiredService<IServiceScopeFactory>());
        reply ??= await StrikeAsync(fault, level, db, token) ?? new Reply(IsFailure: false, $"run {++_runs}");
        this[level].Returned.Add(reply);
        return reply;
    }

    /// <summary>Reads the cached counts as another request would, which caches what a commit is about to outdate.</summary>
    public Task RefillCountsAsync(IServiceScopeFactory scopes)
    {
        using var flow = ExecutionContext.SuppressFlow();
        return Task.Run(() =>
        {
            using var scope = scopes.CreateScope();
            Array.ForEach(scenario.Levels, level => scope.ServiceProvider.GetRequiredService<Counts>().Of(level));
        });
    }

    private async Task<Reply> CallAsync(Level level, IServiceProvider scope, CancellationToken token)
    {
        Reply? reply = null;
        try
        {
            return reply = await Resolve(level, scope).RunAsync(token);
        }
        finally
        {
            this[level].Answers.Add(reply is { IsFailure: false });
        }
    }

    private async Task WriteAsync(Level level, ShopDb db, Fault fault, CancellationToken token)
    {
        if (fault == Fault.ConnectionLostInSave)
        {
            HasStruck = true;
            faults.BeforeReleaseOfSavepoint(killerOf(db));
        }

        db.Add(new Supplier { Name = $"{level} saved" });
        await db.SaveChangesAsync(token);
        await db.Products.AnyAsync(token);
        db.Add(new Supplier { Name = $"{level} pending" });
        await CommitScope.AfterCommitAsync(() =>
        {
            this[level].RowsAtDeferredWork.Add(CountRows(level));
            return default;
        });
    }

    /// <summary>Returns the failure that the outer method passes on, if any.</summary>
    private async Task<Reply?> CallInnerAsync(IServiceProvider scope, ShopDb db, CancellationToken token)
    {
        await using var own = scope.GetRequiredService<IServiceScopeFactory>().CreateAsyncScope();
        try
        {
            var reply = await CallAsync(Level.Inner, scenario.Nesting == Nesting.OwnScope ? own.ServiceProvider : scope, token);
            if (reply.IsFailure && scenario.Reaction != Reaction.GoesOn)
            {
                return reply;
            }
        }
        catch (Exception) when (scenario.Reaction != Reaction.PassesItOn)
        {
            _ = scenario.Reaction == Reaction.ThrowsItsOwn ? throw new ShopException() : 0;
        }

        await db.SaveChangesAsync(token);
        return null;
    }

    /// <summary>Returns a failure if that is the fault.</summary>
    private async Task<Reply?> StrikeAsync(Fault fault, Level level, ShopDb db, CancellationToken token)
    {
        HasStruck |= fault != Fault.None;
        var isInTransaction = db.Database.CurrentTransaction is not null;
        switch (fault)
        {
            case Fault.Exception:
                throw new ShopException();
            case Fault.FailedResult:
                return Reply.Refused;
            case Fault.Cancellation:
                await _caller.CancelAsync();
                throw new OperationCanceledException(token);
            case Fault.Timeout:
                Clock.Advance(Scenario.LimitOf(level));
                token.ThrowIfCancellationRequested();
                throw new TimeoutException();
            case Fault.ReplyToCommitLost when isInTransaction:
                faults.LoseReplyToCommit();
                break;
            case Fault.ConnectionLostBeforeCommit when isInTransaction:
                killerOf(db)();
                break;
            case Fault.ConnectionLostInCommit when isInTransaction:
                faults.BeforeCommit(killerOf(db));
                break;
        }

        return null;
    }
}

public abstract class Method
{
    public abstract Task<Reply> RunAsync(CancellationToken token);
}

public class OuterMethod(Script script, IServiceProvider scope) : Method
{
    public override Task<Reply> RunAsync(CancellationToken token) => script.RunAsync(Level.Outer, scope, token);
}

public class InnerMethod(Script script, IServiceProvider scope) : Method
{
    public override Task<Reply> RunAsync(CancellationToken token) => script.RunAsync(Level.Inner, scope, token);
}

public class Counts(Script script)
{
    [Cache(Tags = ["rows:{level}"])]
    public virtual int Of(Level level) => script.CountRows(level);
}
