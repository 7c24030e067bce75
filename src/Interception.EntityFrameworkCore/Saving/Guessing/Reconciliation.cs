using System.Diagnostics;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Runs the hooks with no mode after a failed attempt, and puts back the earlier work that they do not do again.
/// </summary>
/// <remarks>
/// One run is enough if it repeats all of that work. Otherwise it is taken back too, the missing work is put back, and
/// a second run sees it and has the last word. That also settles rows that differ from the earlier ones: a hook that
/// derives them from its entity adds them once more, and one that has drained a queue does not.
/// </remarks>
/// <param name="runs">Has the earlier work, and has yet to run the hooks.</param>
/// <param name="log">Is told of each guess.</param>
[StackTraceHidden]
internal sealed class Reconciliation(GuessedRuns runs, GuessLog log)
{
    private readonly HashSet<(IUpdateEntry Entry, EntityEvent Event)> _callersChanges = runs.StartedOrDue();
    private readonly List<HookWork> _putBack = [];
    private readonly List<HookWork> _dropped = [];

    public async ValueTask RunAsync()
    {
        var isSameUnitOfWork = SavesAnEntityOfTheEarlierRuns();
        await runs.SetSavepointAsync().ConfigureAwait(false);
        await runs.RunHooksAsync().ConfigureAwait(false);
        var first = CompareWithLastRun(except: []);
        var (missing, givenUp) = SplitByWhetherTheChangeStands([.. first.SelectMany(run => run.Missing)]);
        if (missing.Count == 0 && first.TrueForAll(run => run.Unclear.Count == 0))
        {
            _dropped.AddRange(givenUp);
        }
        else
        {
            await RunAgainAsync(missing, repeated: [.. first.SelectMany(run => run.Repeated)]).ConfigureAwait(false);
        }

        _putBack.ForEach(work => work.MarkAsOnceOnly());
        runs.Earlier = [_putBack];
        log.PutBack(_putBack);
        if (isSameUnitOfWork)
        {
            log.Dropped(_dropped);
        }
    }

    private async ValueTask RunAgainAsync(List<HookWork> missing, HashSet<HookWork> repeated)
    {
        await runs.UndoLastRunAsync().ConfigureAwait(false);
        await PutBackAsync(missing).ConfigureAwait(false);
        await runs.RunHooksAsync().ConfigureAwait(false);

        // What the first run has repeated is among that run's work now, and must not come back twice.
        var unrepeated = CompareWithLastRun(except: [.. missing])
            .SelectMany(Unrepeated)
            .Where(work => !repeated.Contains(work));
        var (rest, givenUp) = SplitByWhetherTheChangeStands([.. unrepeated]);
        _dropped.AddRange(givenUp);
        if (rest.Count > 0)
        {
            await PutBackAsync(rest).ConfigureAwait(false);
            await runs.RunHooksAsync().ConfigureAwait(false);
        }
    }

    private List<RunComparison> CompareWithLastRun(HashSet<HookWork> except)
    {
        var last = runs.ReadLastRun().ToLookup(work => work.Key);
        return runs.Earlier.ConvertAll(run => new RunComparison(run.FindAll(work => !except.Contains(work)), last));
    }

    private List<HookWork> Unrepeated(RunComparison run)
    {
        var unrepeated = run.Missing.ToList();
        foreach (var (earlier, later) in run.Unclear)
        {
            var left = RunComparison.NotSuperseded(earlier, later);
            var superseded = earlier.Except(left).ToList();
            unrepeated.AddRange(left);
            if (superseded.Sum(work => work.Size) > later.Sum(work => work.Size))
            {
                _dropped.AddRange(superseded);
            }
        }

        return unrepeated;
    }

    private async ValueTask PutBackAsync(List<HookWork> work)
    {
        var refused = await runs.PutBackAsync(work).ConfigureAwait(false);
        _dropped.AddRange(refused);
        _putBack.AddRange(work.Except(refused));
    }

    private (List<HookWork> Standing, List<HookWork> GivenUp) SplitByWhetherTheChangeStands(List<HookWork> work)
    {
        var events = runs.StartedOrDue();
        events.UnionWith(_callersChanges);
        var standing = work.Select(item => item.Attribution).Distinct().Where(Stands).ToHashSet();
        var byStanding = work.ToLookup(item => standing.Contains(item.Attribution));
        return ([.. byStanding[true]], [.. byStanding[false]]);

        bool Stands(Attribution attribution)
        {
            var seesOldValues = attribution.Hooks.Any(hook => hook.TakesChange);
            return attribution.Triggers.All(trigger =>
                events.Contains((trigger.Entry, trigger.Event)) && trigger.IsLeft(seesOldValues));
        }
    }

    private bool SavesAnEntityOfTheEarlierRuns()
    {
        var saved = _callersChanges.Select(change => change.Entry).ToHashSet();
        var attributions = runs.Earlier.SelectMany(run => run).Select(work => work.Attribution).Distinct();
        var triggers = attributions.SelectMany(attribution => attribution.Triggers);
        return triggers.Any(trigger => saved.Contains(trigger.Entry));
    }
}
