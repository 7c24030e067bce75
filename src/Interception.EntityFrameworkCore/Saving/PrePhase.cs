using System.Diagnostics;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Runs a save's Pre hooks, stage by stage, and records the work that a failed save has to take back.
/// </summary>
[StackTraceHidden]
internal sealed class PrePhase(
    DbContext context,
    PendingEntities pending,
    HookRunner runner,
    UndoLog undoLog,
    LazySavepoint savepoint,
    IUnspecifiedHooks unspecified)
{
    private readonly CancelledDeletes _cancelledDeletes = new(context, pending);

    public PreSchedule Schedule { get; } = new(pending);

    public PendingEntities Pending => pending;

    public HookRunner Runner => runner;

    public UndoLog UndoLog => undoLog;

    public LazySavepoint Savepoint => savepoint;

    /// <summary>Runs hooks until none is due.</summary>
    public async ValueTask RunAsync()
    {
        runner.NestedSave.Enter();
        Schedule.Refresh(pending.Cascade);
        while (Schedule.NextStage is { } stage)
        {
            if (stage == PreStage.Keep)
            {
                await undoLog.RunKeptAsync(() => RunStageAsync(stage, CascadeAfterKeep)).ConfigureAwait(false);
                continue;
            }

            await savepoint.EnsureAsync().ConfigureAwait(false);
            if (stage == PreStage.Unspecified)
            {
                await unspecified.RunAsync(this).ConfigureAwait(false);
            }
            else
            {
                await undoLog.RecordAsync(() => RunStageAsync(stage, pending.Cascade)).ConfigureAwait(false);
            }
        }

        // This does nothing in a context whose hooks all have a mode.
        unspecified.ForgetFailedSaves();
    }

    /// <summary>Returns the entities that get the stage's hooks now.</summary>
    public List<PendingEntity> StartRound(PreStage stage)
    {
        var due = Schedule.StartRound(stage);
        _cancelledDeletes.BeforeHooks(due.Where(entity => entity.Hooks.FirstStage == stage));
        return due;
    }

    /// <summary>Runs one entity's hooks of one stage.</summary>
    public async ValueTask RunHooksAsync(PreStage stage, PendingEntity entity)
    {
        foreach (var hook in entity.Hooks.Pre(stage))
        {
            // An earlier hook may have taken the entity out of the save, turned its delete into an update, or changed
            // an unchanged one.
            DetectChangesIf(EntityEvent.Unchanged, entity);
            if (!entity.IsCurrent)
            {
                return;
            }

            if (Schedule.TryStartCall(stage, entity, hook.Method))
            {
                var change = hook.Method.TakesChange ? ChangeSoFar(entity) : null;
                await runner.RunAsync(hook, entity.Entity, change).ConfigureAwait(false);
            }
        }
    }

    /// <summary>Finds what is due after a round's hooks.</summary>
    /// <param name="cascade">As for <see cref="PreSchedule.Refresh"/>.</param>
    public void EndRound(Func<bool> cascade)
    {
        Schedule.Refresh(cascade);
        if (Schedule.NextStage is null)
        {
            _cancelledDeletes.Verify();
        }
    }

    // Runs rounds for as long as no other stage comes first.
    private async ValueTask RunStageAsync(PreStage stage, Func<bool> cascade)
    {
        while (Schedule.NextStage == stage)
        {
            foreach (var entity in StartRound(stage))
            {
                await RunHooksAsync(stage, entity).ConfigureAwait(false);
            }

            EndRound(cascade);
        }
    }

    // A cascade after Keep hooks is recorded if Undo hooks ran earlier. The delete may be theirs, and its dependents
    // then have to come back with it.
    private bool CascadeAfterKeep() =>
        undoLog.IsEmpty ? pending.Cascade() : pending.MayCascade && undoLog.Record(pending.Cascade);

    private EntityChange ChangeSoFar(PendingEntity entity)
    {
        DetectChangesIf(EntityEvent.Update, entity);
        return new EntityChangeBuilder(entity).Build();
    }

    private void DetectChangesIf(EntityEvent happened, PendingEntity entity)
    {
        if (entity.Event == happened && context.ChangeTracker.AutoDetectChangesEnabled)
        {
            entity.Entry.ToEntityEntry().DetectChanges();
        }
    }
}
