using Microsoft.EntityFrameworkCore;

namespace Interception.Aspects.Tests.Transactions.Stacks;

/// <summary>Draws stacks of markers, a nesting and a fault, and checks what no combination may do. Each container has its own seed.</summary>
public abstract class StackTests(ContainerKind kind, int seed) : TransactionTest(kind)
{
    [Theory, Sqlite, PostgreSql, MySql]
    public async Task No_stack_of_markers_loses_doubles_or_misreports_work(Provider provider)
    {
        Start(provider);
        var random = new Random((10 * seed) + (int)provider);
        var violations = new List<string>();
        var scale = int.TryParse(Environment.GetEnvironmentVariable("INTERCEPTION_TEST_SCALE"), out var factor) ? Math.Max(factor, 1) : 1;

        for (var index = 0; index < scale * (provider == Provider.OnPostgreSql ? 150 : 30); index++)
        {
            var scenario = Scenario.Draw(random, hasServer: provider != Provider.OnSqlite);
            violations.AddRange((await RunAsync(scenario)).Select(violation => $"{violation}\n  in case {index}: {scenario}"));
        }

        Assert.True(violations is [], $"{violations.Count} violations:\n{string.Join('\n', violations.Take(5))}");
    }

    private static IEnumerable<string> CheckRows(Scenario scenario, Level level, Script script, string[] rows)
    {
        var history = script[level];
        var commits = rows.Count(row => row.EndsWith("saved", StringComparison.Ordinal));
        var isJoined = level == Level.Inner && !scenario.InnerCommitsAlone;
        var hasSucceeded = history.Answers is [.., true] && (!isJoined || script[Level.Outer].Answers is [true]);
        var mayKeepFailure = scenario[level].CommitOnFailure && history.Returned.Exists(reply => reply.IsFailure);

        // Repeating a method that fails after another one has committed runs that one again, as the application has asked.
        var mayRepeat = level == Level.Inner && !isJoined && scenario.FaultAt == Level.Outer && scenario.Fault != Fault.ReplyToCommitLost;

        (bool IsBroken, string Rule)[] rules =
        [
            (rows.Length != 2 * commits, "only a part of its rows is there"),
            (commits > 1 && !mayRepeat, "its rows are there twice"),
            (hasSucceeded && commits == 0, "its caller got a success, and its rows are not there"),
            (commits > 0 && !history.Answers.Contains(true) && !mayKeepFailure && scenario.Fault != Fault.ReplyToCommitLost, "its failure was committed"),
            (history.RowsAtDeferredWork.Contains(0) || history.RowsAtDeferredWork.Count > commits, "its deferred work ran without a commit"),
            (hasSucceeded && history.RowsAtDeferredWork is [] && scenario.Fault != Fault.ReplyToCommitLost, "its deferred work was lost"),
        ];
        return rules.Where(rule => rule.IsBroken).Select(rule => $"{level}: {rule.Rule}");
    }

    private async Task<List<string>> CheckCacheAsync(Scenario scenario, Script script, IServiceProvider scope)
    {
        var violations = new List<string>();
        foreach (var level in scenario.Levels.Where(level => scenario[level].Evict && script[level].Answers.Count > 0).Select(scenario.EvictedBy))
        {
            if (scope.GetRequiredService<Counts>().Of(level) != RowsOf(level).Length)
            {
                violations.Add($"{level}: the cache holds a count that a commit has outdated");
            }
        }

        script.IsProbing = true;
        foreach (var level in scenario.Levels.Where(level => scenario[level].Cache))
        {
            var cached = await Script.Resolve(level, scope).RunAsync(CancellationToken.None);
            var isUndone = scenario[level].Transaction && RowsOf(level) is [];
            if (cached != Script.Miss && (cached.IsFailure || !script[level].Returned.Contains(cached) || isUndone))
            {
                violations.Add($"{level}: the cache holds {cached}, which is no success of the method");
            }
        }

        return violations;
    }

    private async Task<List<string>> RunAsync(Scenario scenario)
    {
        Replays = scenario.Replays;
        Elsewhere(db =>
        {
            db.RemoveRange(db.Set<Supplier>());
            return db.SaveChanges();
        });
        using var script = new Script(scenario, Faults, ConnectionKiller, RowsOf);
        await using var app = BuildFor(scenario, script);
        await script.RefillCountsAsync(app.Get<IServiceScopeFactory>());
        Exception? error;
        await using (var request = app.Services.CreateAsyncScope())
        {
            error = await Record.ExceptionAsync(() => script.CallOuterAsync(request.ServiceProvider));
            Faults.Clear();

            // What a failed call has left in the change tracker would be written now.
            await request.ServiceProvider.GetRequiredService<ShopDb>().SaveChangesAsync();
        }

        await using var next = app.Services.CreateAsyncScope();
        return
        [
            .. !script.HasStruck && script[Level.Outer].Answers is not [true] ? [$"The call failed without a fault: {error}"] : (string[])[],
            .. scenario.Levels.Where(level => scenario[level].Transaction).SelectMany(level => CheckRows(scenario, level, script, RowsOf(level))),
            .. await CheckCacheAsync(scenario, script, next.ServiceProvider),
        ];
    }

    private TestApp BuildFor(Scenario scenario, Script script) => Build(
        services => services
            .AddSingleton(script)
            .AddSingleton<TimeProvider>(script.Clock)
            .AddScoped<OuterMethod>()
            .AddScoped<InnerMethod>()
            .AddScoped<Counts>()
            .AddDbContext<ShopDb>(options => Connect(options.AddInterceptors(Faults)))
            .AddHybridCache(),
        options =>
        {
            Reply.Declare(options);
            foreach (var level in scenario.Levels)
            {
                var type = level == Level.Outer ? typeof(OuterMethod) : typeof(InnerMethod);
                foreach (var marker in scenario[level].ToAttributes(scenario.EvictedBy(level), Scenario.LimitOf(level)))
                {
                    options.ForMethods(method => method.Class.Type == type).Append(marker);
                }
            }
        });

    private string[] RowsOf(Level level) =>
        Elsewhere(db => db.Set<Supplier>().Select(row => row.Name).AsEnumerable().Where(name => name.StartsWith($"{level}", StringComparison.Ordinal)).ToArray());

    public sealed class OnAutofac() : StackTests(ContainerKind.Autofac, seed: 1);

    public sealed class OnMicrosoft() : StackTests(ContainerKind.Microsoft, seed: 2);
}
