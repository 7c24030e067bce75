using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Knows which Pre hooks of a save are still due. They run in rounds: a round takes one stage, and all entities that
/// have yet to get its hooks. Those hooks may bring further entities into the save, so the context is read again after
/// each round.
/// </summary>
internal sealed class PreSchedule(PendingEntities pending)
{
    private static readonly PreStage[] Stages = Enum.GetValues<PreStage>();

    private readonly StageProgress[] _progress = Array.ConvertAll(Stages, _ => new StageProgress());

    /// <summary>The entities that had hooks, Pre or Post, at the last reading.</summary>
    public List<PendingEntity> Entities { get; private set; } = [];

    /// <summary>The earliest stage in which a hook was due at the last reading, or null if none was.</summary>
    public PreStage? NextStage { get; private set; }

    public StageProgress ProgressOf(PreStage stage) => _progress[(int)stage];

    /// <summary>Reads the context, and finds the next stage.</summary>
    /// <param name="cascade">
    /// Makes the deletes that EF would cascade during the save, and returns whether there may have been any. They come
    /// last, when no hook is left to call off the delete that causes them.
    /// </param>
    public void Refresh(Func<bool> cascade)
    {
        Read(detectChanges: true);
        if (NextStage is null && cascade())
        {
            Read(detectChanges: false);
        }
    }

    public IEnumerable<PendingEntity> DueIn(PreStage stage)
    {
        var started = ProgressOf(stage).Started;
        return Entities.Where(entity =>
            entity.Hooks.Pre(stage).Length > 0 && !started.Contains((entity.Entry, entity.Event)));
    }

    /// <summary>Returns the entities of the stage's next round, which are then no longer due.</summary>
    /// <exception cref="InvalidOperationException">The stage has had too many rounds.</exception>
    public List<PendingEntity> StartRound(PreStage stage)
    {
        var progress = ProgressOf(stage);
        var due = DueIn(stage).ToList();
        if (++progress.Rounds > NestedSave.MaxDepth)
        {
            throw new InvalidOperationException(
                $"[Pre] hooks were still adding or changing entities after {NestedSave.MaxDepth} rounds, "
                + $"so nothing was saved. The next would have been {due[0].Hooks.Pre(stage)[0].Method}. "
                + "Check that no hook brings in an entity that triggers it again.");
        }

        progress.Started.EnsureCapacity(progress.Started.Count + due.Count);
        due.ForEach(entity => progress.Started.Add((entity.Entry, entity.Event)));
        return due;
    }

    /// <summary>
    /// Notes a call of the hook for the entity, or returns false if the hook must not run again. One that takes
    /// <see cref="EntityEvent.Unchanged"/> runs once for an entity, also when the entity's event has changed since.
    /// </summary>
    public bool TryStartCall(PreStage stage, PendingEntity entity, HookMethod hook)
    {
        if (!hook.TakesUnchanged)
        {
            return true;
        }

        var call = (entity.Entry, hook);
        var hasRun = Array.Exists(_progress, progress => progress.Calls.Contains(call));
        return !hasRun && ProgressOf(stage).Calls.Add(call);
    }

    private void Read(bool detectChanges)
    {
        Entities = pending.Read(detectChanges);
        NextStage = Stages.Where(stage => DueIn(stage).Any()).Cast<PreStage?>().FirstOrDefault();
    }

    /// <summary>How far a save has come with the hooks of one stage.</summary>
    internal sealed class StageProgress
    {
        public int Rounds { get; set; }

        /// <summary>The events that have had their round.</summary>
        public HashSet<(IUpdateEntry Entry, EntityEvent Event)> Started { get; } = [];

        /// <summary>The calls so far of hooks that take <see cref="EntityEvent.Unchanged"/>.</summary>
        public HashSet<(IUpdateEntry Entry, HookMethod Hook)> Calls { get; } = [];
    }
}
