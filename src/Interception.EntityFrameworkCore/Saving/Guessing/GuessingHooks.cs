using System.Diagnostics;
using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The way into this folder, which serves Pre hooks that declare no <see cref="FailedSave"/> mode. A failed save takes
/// their work back, and the next one guesses which of it to put back: the work that the hooks do not do again.
/// </summary>
/// <remarks>
/// The guess cannot be exact, and programs rely on its results. So it is frozen: it gains no cases, and no other folder
/// uses its types, apart from the lines of <see cref="EventTrackerExtensions"/> that plug it in.
/// </remarks>
[StackTraceHidden]
internal sealed class GuessingHooks(DbContext context) : IUnspecifiedHooks
{
    private static readonly ConditionalWeakTable<DbContext, GuessingHooks> ByContext = [];

    // The work of each run that a failed save has taken back, oldest first.
    private List<List<HookWork>> _failedRuns = [];
    private GuessedRuns? _running;

    public static GuessingHooks Of(DbContext context) =>
        ByContext.GetOrAdd(context, static key => new GuessingHooks(key));

    /// <summary>The record of the context's hooks with no mode that are running, if any are.</summary>
    public static RunRecord? RunningIn(DbContext context) =>
        ByContext.TryGetValue(context, out var hooks) ? hooks._running?.Record : null;

    public async ValueTask RunAsync(PrePhase phase)
    {
        // SQL that ran in another transaction is forgotten: the end of that transaction has settled it, whatever became
        // of the save.
        _failedRuns.ForEach(run => run.RemoveAll(work =>
            work is SqlStatement sql && !sql.Command.Transaction.Equals(phase.Savepoint.Transaction)));
        var runs = _running = new GuessedRuns(context, phase) { Earlier = _failedRuns };
        var log = new GuessLog(phase.Runner.Log);
        ForgetFailedSaves();
        phase.UndoLog.AllUndone += () => Remember(runs, phase.Savepoint.IsRolledBack, log);
        try
        {
            if (runs.Earlier.Count == 0)
            {
                await runs.RunHooksAsync().ConfigureAwait(false);
            }
            else
            {
                await new Reconciliation(runs, log).RunAsync().ConfigureAwait(false);
            }
        }
        finally
        {
            _running = null;
        }
    }

    public void ForgetFailedSaves() => _failedRuns = [];

    public Action Checkpoint()
    {
        var copy = _failedRuns.ConvertAll(run => run.ToList());
        return () => _failedRuns = [.. copy];
    }

    private void Remember(GuessedRuns runs, bool isSqlUndone, GuessLog log)
    {
        var undone = runs.Earlier.ConvertAll(run => run.FindAll(work => isSqlUndone || work is not SqlStatement));
        _failedRuns.AddRange(undone.Where(run => run.Count > 0));

        // A rollback also undoes what a hook has written without its context, which no record shows. So every hook that
        // ran is warned about then.
        var hooksWithWork = undone.SelectMany(run => run).SelectMany(work => work.Attribution.Hooks);
        log.AskForModes(isSqlUndone ? runs.CalledHooks : hooksWithWork);
    }
}
