using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The three things that one save can do with its hooks that declare no mode: run them, take a run back, and put
/// earlier work back. Each is a step of the save's undo log.
/// </summary>
[StackTraceHidden]
internal sealed class GuessedRuns(DbContext context, PrePhase phase)
{
    private const PreStage Stage = PreStage.Unspecified;

    private Savepoint? _beforeRuns;

    /// <summary>
    /// The work of earlier runs that the next save has to know of, should this one fail too. Oldest first.
    /// </summary>
    public required List<List<HookWork>> Earlier { get; set; }

    /// <summary>The record of the last run that has begun.</summary>
    public RunRecord? Record { get; private set; }

    /// <summary>The hooks of each entity that has had its turn.</summary>
    public HashSet<HookMethod> CalledHooks { get; } = [];

    private PreSchedule.StageProgress Progress => phase.Schedule.ProgressOf(Stage);

    private PendingEntities Pending => phase.Pending;

    /// <summary>The events whose hooks have run or are due.</summary>
    public HashSet<(IUpdateEntry Entry, EntityEvent Event)> StartedOrDue() =>
        [.. Progress.Started, .. phase.Schedule.DueIn(Stage).Select(entity => (entity.Entry, entity.Event))];

    /// <summary>
    /// Sets a savepoint for <see cref="UndoLastRunAsync"/>. The save's own savepoint will not do: it may lie before the
    /// SQL of Undo hooks, which do not run again.
    /// </summary>
    public async ValueTask SetSavepointAsync()
    {
        if (phase.Savepoint.Transaction is not null)
        {
            var name = $"interception_guess_{phase.Runner.NestedSave.Depth}";
            _beforeRuns = await Savepoint.CreateAsync(context, name, phase.Runner.IsAsync).ConfigureAwait(false);
        }
    }

    /// <summary>Runs the hooks that are due.</summary>
    public async ValueTask RunHooksAsync()
    {
        var mayYield = Record is null;
        using var record = new RunRecord(context.ChangeTracker, phase.Runner.NestedSave, phase.Savepoint.Transaction);
        Record = record;
        var listener = new RunListener(this, record, Pending.Tracker);
        await phase.UndoLog.RecordAsync(() => RunRoundsAsync(record, mayYield), listener).ConfigureAwait(false);
    }

    /// <summary>The work of the last run, which stays in the context.</summary>
    public List<HookWork> ReadLastRun() => new RunReader(Pending.Tracker, Record!).Read(phase.UndoLog.PlanLast());

    /// <summary>
    /// Takes back the last run, whose work is then among the earlier runs, and makes its hooks due again.
    /// </summary>
    public async ValueTask UndoLastRunAsync()
    {
        if (_beforeRuns is not null)
        {
            await _beforeRuns.RollBackAsync(phase.Runner.IsAsync).ConfigureAwait(false);
        }

        phase.UndoLog.UndoLast();
        Progress.Started.Clear();
        Progress.Calls.Clear();
    }

    /// <summary>
    /// Puts earlier work back into the context, and returns the part that could not be put back. Hooks are due
    /// afterwards for what has come into the save.
    /// </summary>
    /// <param name="work">The work, oldest first.</param>
    public async ValueTask<List<HookWork>> PutBackAsync(List<HookWork> work)
    {
        var refused = new List<HookWork>();
        Pending.DetectChanges();
        await phase.UndoLog.RecordAsync(() => PutBackAsync(work, refused)).ConfigureAwait(false);
        var rowsPutBack = work.Except(refused).OfType<AddedRows>().SelectMany(rows => rows.Entities);
        foreach (var row in rowsPutBack.Where(row => row.HasHadHooks))
        {
            Progress.Started.Add((row.Entry, PendingEntity.EventOf(row.Entry, ownsChanges: false) ?? default));
        }

        phase.Schedule.Refresh(() => Pending.MayCascade && phase.UndoLog.Record(Pending.Cascade));
        return refused;
    }

    // Only the first run stops when hooks of an earlier stage become due. A later run that stopped would seem to have
    // left out the work of its further rounds.
    private async ValueTask RunRoundsAsync(RunRecord record, bool mayYield)
    {
        Progress.Rounds = 0;
        while (mayYield ? phase.Schedule.NextStage == Stage : phase.Schedule.DueIn(Stage).Any())
        {
            record.Rounds.Add(phase.StartRound(Stage));
            foreach (var entity in record.Rounds[^1])
            {
                record.Entity = entity;
                Array.ForEach(entity.Hooks.Pre(Stage), hook => CalledHooks.Add(hook.Method));
                await phase.RunHooksAsync(Stage, entity).ConfigureAwait(false);
                record.Finished.Add(entity.Entry);
            }

            phase.EndRound(() => record.WatchCascade(Pending.Cascade));
        }
    }

    private async ValueTask PutBackAsync(List<HookWork> work, List<HookWork> refused)
    {
        // Rows keep their order, but of two values for one key the newer counts.
        var newestValuesFirst = work.OfType<ChangedValue>().Reverse();
        var ordered = newestValuesFirst.Concat(work.Where(item => item is not ChangedValue));
        var target = new PutBackTarget(Pending.Tracker, phase.Runner.IsAsync, phase.Runner.Token);
        foreach (var item in ordered.OrderBy(item => item.Order))
        {
            if (!await item.TryPutBackAsync(target).ConfigureAwait(false))
            {
                refused.Add(item);
            }
        }

        Pending.DetectChanges();
    }

    /// <summary>Reads a run's work as it is taken back, and adds it to the earlier runs.</summary>
    private sealed class RunListener(GuessedRuns runs, RunRecord record, IUpdateAdapter tracker) : IUndoListener
    {
        private List<HookWork> _work = [];

        private RunReader Reader => field ??= new(tracker, record);

        public void Undoing(UndoPlan plan) => _work = Reader.Read(plan);

        public void Undone()
        {
            Reader.NoteCallersChanges();
            runs.Earlier.Add(_work);
        }
    }
}
