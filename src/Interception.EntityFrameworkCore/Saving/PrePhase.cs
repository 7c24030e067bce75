using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Runs a save's Pre hooks in rounds, until a round's hooks have brought no further entity into the save.</summary>
[StackTraceHidden]
internal sealed class PrePhase(DbContext context, PendingEntities pending, HookRunner runner)
{
    private readonly Dictionary<IUpdateEntry, EntityEvent> _announced = new(ReferenceEqualityComparer.Instance);
    private List<PendingEntity> _due = [];

    /// <summary>The entities that the save would write now, and that have hooks.</summary>
    public List<PendingEntity> Entities { get; private set; } = [];

    /// <summary>Reads the context, and returns whether any hook is due.</summary>
    public bool Prepare()
    {
        Entities = pending.Read();
        _announced.EnsureCapacity(Entities.Count(entity => entity.Hooks.Pre.Length > 0));
        return FindNextRound();
    }

    public async ValueTask RunAsync()
    {
        runner.Nesting.Enter();
        var calledOff = new CalledOffDeletes(context, pending);
        var round = 0;
        do
        {
            if (++round > Nesting.MaxDepth)
            {
                throw new InvalidOperationException(
                    $"[Pre] hooks were still adding or changing entities after {Nesting.MaxDepth} rounds, so nothing was saved. "
                    + $"The next would have been {_due[0].Hooks.Pre[0].Hook}. Check that no hook brings in an entity that triggers it again.");
            }

            calledOff.BeforeHooks(_due);
            foreach (var entity in _due)
            {
                // A hook may take its entity out of the save, or turn a delete into an update.
                for (var i = 0; i < entity.Hooks.Pre.Length && entity.IsCurrent; i++)
                {
                    var hook = entity.Hooks.Pre[i];
                    await runner.RunAsync(hook, entity.Entity, hook.Hook.TakesChange ? ChangeSoFar(entity) : null).ConfigureAwait(false);
                }
            }

            Entities = pending.Read();
        }
        while (FindNextRound());

        calledOff.Verify();
    }

    // Deletes that EF would cascade during the save come last, when no hook is left to call off the delete that causes them.
    private bool FindNextRound()
    {
        _due = Entities.FindAll(Announce);
        if (_due.Count == 0 && pending.Cascade())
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

        return new ChangeDraft(entity).Finish();
    }
}
