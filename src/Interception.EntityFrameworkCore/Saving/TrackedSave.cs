using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>The hooks of one call of <c>SaveChanges</c>.</summary>
[StackTraceHidden]
internal sealed class TrackedSave(DbContext context, PendingEntities pending, HookRunner runner)
{
    private readonly Dictionary<IUpdateEntry, EntityEvent> _announced = new(ReferenceEqualityComparer.Instance);
    private List<PendingEntity> _written = [];
    private ChangeDraft?[] _drafts = [];

    /// <summary>Runs Pre hooks in rounds, until a round's hooks have brought no further entity into the save.</summary>
    public async ValueTask RunPreAsync()
    {
        runner.Nesting.Enter();
        var calledOff = new CalledOffDeletes(context, pending);
        var entities = pending.Read();
        _announced.EnsureCapacity(entities.Count(entity => entity.Hooks.Pre.Length > 0));
        for (var round = 1; NextRound(ref entities) is [var first, ..] due; round++)
        {
            if (round > Nesting.MaxDepth)
            {
                throw new InvalidOperationException(
                    $"[Pre] hooks were still adding or changing entities after {Nesting.MaxDepth} rounds, so nothing was saved. "
                    + $"The next would have been {first.Hooks.Pre[0].Hook}. Check that no hook brings in an entity that triggers it again.");
            }

            calledOff.BeforeHooks(due);
            foreach (var entity in due)
            {
                // A hook may take its entity out of the save, or turn a delete into an update.
                for (var i = 0; i < entity.Hooks.Pre.Length && entity.IsCurrent; i++)
                {
                    var hook = entity.Hooks.Pre[i];
                    await runner.RunAsync(hook, entity.Entity, hook.Hook.TakesChange ? ChangeSoFar(entity) : null).ConfigureAwait(false);
                }
            }

            entities = pending.Read();
        }

        calledOff.Verify();

        // Old values have to be read now: the save forgets them.
        _written = entities;
        _drafts = [.. entities.Select(entity => entity.Hooks.PostTakesChange ? new ChangeDraft(entity) : null)];
    }

    public async ValueTask RunPostAsync()
    {
        runner.Nesting.Enter();

        // New values are read before any hook can change them again.
        var changes = Array.ConvertAll(_drafts, draft => draft?.Finish());
        for (var i = 0; i < changes.Length; i++)
        {
            var entity = _written[i];
            foreach (var hook in entity.Hooks.Post)
            {
                try
                {
                    await runner.RunAsync(hook, entity.Entity, changes[i]).ConfigureAwait(false);
                }
                catch (Exception error)
                {
                    await runner.ReportAsync(hook, entity.Entity, entity.Event, changes[i], error).ConfigureAwait(false);
                }
            }
        }
    }

    // Deletes that EF would cascade during the save come last, when no hook is left to call off the delete that causes them.
    private List<PendingEntity> NextRound(ref List<PendingEntity> entities)
    {
        var due = entities.FindAll(Announce);
        return due.Count == 0 && pending.Cascade() ? (entities = pending.Read(detectChanges: false)).FindAll(Announce) : due;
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
