using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Runs a save's Pre hooks in rounds, until a round's hooks have brought no further entity into the save.</summary>
[StackTraceHidden]
internal sealed class PrePhase(DbContext context, PendingEntities pending, HookRunner runner)
{
    private static readonly EntityEvent[] Events = [EntityEvent.Insert, EntityEvent.Update, EntityEvent.Delete];

    private readonly Dictionary<IUpdateEntry, EntityEvent> _announced = new(ReferenceEqualityComparer.Instance);
    private readonly CalledOffDeletes _calledOff = new(context, pending);
    private List<PendingEntity> _due = [];

    /// <summary>The entities that the save would write now, and that have hooks.</summary>
    public List<PendingEntity> Entities { get; private set; } = [];

    /// <summary>Reads the context, and returns whether any hook is due.</summary>
    public bool Prepare()
    {
        Entities = pending.Read();
        _announced.EnsureCapacity(Entities.Count(entity => entity.Hooks.Pre.Length > 0));
        return FindNextRound(pending.Cascade);
    }

    /// <summary>The events whose hooks have run or are due.</summary>
    public HashSet<(IUpdateEntry Entry, EntityEvent Event)> Announced() =>
    [
        .. from entity in _announced
           from happened in Events
           where entity.Value.HasFlag(happened)
           select (entity.Key, happened),
    ];

    /// <summary>Makes every hook due again at the next <see cref="Prepare"/>.</summary>
    public void ForgetRun() => _announced.Clear();

    public void SkipHooksOf(IUpdateEntry entry) => _announced[entry] = PendingEntity.EventOf(entry, ownsChanges: false) ?? default;

    public async ValueTask RunAsync(RunRecord record)
    {
        runner.NestedSave.Enter();
        for (var round = 1; _due.Count > 0; round++)
        {
            if (round > NestedSave.MaxDepth)
            {
                throw new InvalidOperationException(
                    $"[Pre] hooks were still adding or changing entities after {NestedSave.MaxDepth} rounds, so nothing was saved. "
                    + $"The next would have been {_due[0].Hooks.Pre[0].Method}. Check that no hook brings in an entity that triggers it again.");
            }

            _calledOff.BeforeHooks(_due);
            await RunRoundAsync(record).ConfigureAwait(false);
            Entities = pending.Read();
            FindNextRound(() => record.WatchCascade(pending.Cascade));
        }

        _calledOff.Verify();
    }

    private async ValueTask RunRoundAsync(RunRecord record)
    {
        record.Rounds.Add(_due);
        foreach (var entity in _due)
        {
            // A hook may take its entity out of the save, or turn a delete into an update.
            for (var i = 0; i < entity.Hooks.Pre.Length && entity.IsCurrent; i++)
            {
                var hook = entity.Hooks.Pre[i];
                var change = hook.Method.TakesChange ? ChangeSoFar(entity) : null;
                record.Running = new(entity, hook.Method);
                await runner.RunAsync(hook, entity.Entity, change).ConfigureAwait(false);
                record.Running = null;
            }

            entity.HasHadPreHooks = true;
        }
    }

    // Deletes that EF would cascade during the save come last, when no hook is left to call off the delete that causes them.
    private bool FindNextRound(Func<bool> cascade)
    {
        _due = Entities.FindAll(Announce);
        if (_due.Count == 0 && cascade())
        {
            Entities = pending.Read(detectChanges: false);
            _due = Entities.FindAll(Announce);
        }

        return _due.Count > 0;
    }

    /// <summary>Whether the entity has Pre hooks that have not run for this event.</summary>
    private bool Announce(PendingEntity entity)
    {
        if (entity.Hooks.Pre.Length == 0)
        {
            return false;
        }

        ref var announced = ref CollectionsMarshal.GetValueRefOrAddDefault(_announced, entity.Entry, out _);
        var isNew = (announced & entity.Event) == 0;
        announced |= entity.Event;
        return isNew;
    }

    private EntityChange ChangeSoFar(PendingEntity entity)
    {
        if (entity.Event == EntityEvent.Update && context.ChangeTracker.AutoDetectChangesEnabled)
        {
            entity.Entry.ToEntityEntry().DetectChanges();
        }

        return new EntityChangeBuilder(entity).Build();
    }
}
