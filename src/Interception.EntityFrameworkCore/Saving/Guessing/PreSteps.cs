using System.Diagnostics;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>The steps that a save can take before it writes. Each is noted, so that it can be taken back.</summary>
[StackTraceHidden]
internal sealed class PreSteps(DbContext context, PendingEntities pending, PrePhase phase, HookChanges changes, HookRunner runner, Savepoint? savepoint)
{
    /// <summary>The record of the hooks that are running.</summary>
    public RunRecord? Running { get; private set; }

    /// <summary>Runs the hooks that are due.</summary>
    public async ValueTask RunHooksAsync()
    {
        using var record = Running = new RunRecord(context.ChangeTracker, savepoint?.Transaction);
        await changes.WatchAsync(() => phase.RunAsync(record), record).ConfigureAwait(false);
    }

    public async ValueTask UndoLastRunAsync()
    {
        if (savepoint is not null)
        {
            await savepoint.RollBackAsync(runner.IsAsync).ConfigureAwait(false);
        }

        changes.UndoLastStep();
        phase.ForgetRun();
    }

    /// <summary>Returns the work that could not be put back. Hooks are due afterwards for what has come into the save.</summary>
    /// <param name="work">Oldest first.</param>
    public async ValueTask<List<HookWork>> PutBackAsync(List<HookWork> work)
    {
        var refused = new List<HookWork>();
        pending.DetectChanges();
        await changes.WatchAsync(() => PutBackAsync(work, refused)).ConfigureAwait(false);
        foreach (var entity in work.Except(refused).OfType<AddedRows>().SelectMany(rows => rows.Entities).Where(entity => entity.HasHadHooks))
        {
            phase.SkipHooksOf(entity.Entry);
        }

        phase.Prepare();
        return refused;
    }

    private async ValueTask PutBackAsync(List<HookWork> work, List<HookWork> refused)
    {
        // Rows keep their order, but of two values for one key the newer counts.
        var newestValueFirst = work.OfType<ChangedValue>().Reverse().Concat(work.Where(item => item is not ChangedValue));
        var target = new PutBackTarget(pending.Tracker, runner.IsAsync, runner.Token);
        foreach (var item in newestValueFirst.OrderBy(item => item.Order))
        {
            if (!await item.TryPutBackAsync(target).ConfigureAwait(false))
            {
                refused.Add(item);
            }
        }

        pending.DetectChanges();
    }
}
