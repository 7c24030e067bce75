using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Works out from a context's change tracker which events a save would raise.</summary>
internal sealed class PendingEntities(DbContext context, TrackerTable table, bool hasScope)
{
    private static readonly EntityEvent[] Order =
        [EntityEvent.Insert, EntityEvent.Update, EntityEvent.Delete, EntityEvent.Unchanged];

    private readonly IUpdateAdapter _tracker = context.GetService<IUpdateAdapterFactory>().Create();

    // Kept from one reading to the next: in a large save, lists that grow anew bring on a full garbage collection.
    private readonly List<IUpdateEntry> _changed = [];
    private readonly List<PendingEntity> _entities = [];
    private readonly Dictionary<IEntityType, (IForeignKey? Ownership, bool HasDependents)> _relations = [];

    public IUpdateAdapter Tracker => _tracker;

    /// <summary>
    /// Whether the last reading found a delete or an orphan that <see cref="Cascade"/> may have to follow up.
    /// </summary>
    public bool MayCascade { get; private set; }

    /// <summary>Detects changes, unless the application has turned that off.</summary>
    public void DetectChanges()
    {
        if (context.ChangeTracker.AutoDetectChangesEnabled)
        {
            context.ChangeTracker.DetectChanges();
        }
    }

    /// <summary>
    /// Reads the entities that have hooks: inserts, updates, deletes, and then the unchanged. The list is reused, so it
    /// is valid only until the next call.
    /// </summary>
    /// <param name="detectChanges">Whether the application's code has run since the last reading.</param>
    public List<PendingEntity> Read(bool detectChanges)
    {
        if (detectChanges)
        {
            DetectChanges();
        }

        FindChanged();
        var owners = OwnersOfChanged();
        var candidates = table.HasUnchangedHooks ? owners.Keys.Union(_tracker.Entries) : owners.Keys;
        _changed.AddRange(candidates.Where(entry => entry.EntityState == EntityState.Unchanged));
        _entities.Clear();
        _entities.EnsureCapacity(_changed.Count);
        foreach (var happened in Order)
        {
            foreach (var entry in _changed)
            {
                var owned = owners.Count == 0 ? null : owners.GetValueOrDefault(entry);
                if (PendingEntity.EventOf(entry, ownsChanges: owned is not null) != happened)
                {
                    continue;
                }

                var hooks = table.For(entry.EntityType, happened);
                if (!hooks.IsEmpty)
                {
                    RequireScope(hooks);
                    IReadOnlyList<(string, IUpdateEntry)>? parts = owned;
                    _entities.Add(new PendingEntity(entry, happened, hooks, parts ?? []));
                }
            }
        }

        return _entities;
    }

    /// <summary>
    /// Deletes the dependents and orphans that EF would delete during the save. Returns whether there may have been
    /// any.
    /// </summary>
    public bool Cascade()
    {
        if (!MayCascade || _tracker.CascadeDeleteTiming == CascadeTiming.Never)
        {
            return false;
        }

        if (_tracker.DeleteOrphansTiming == CascadeTiming.Never)
        {
            var deleted = _tracker.Entries.Where(entry => entry.EntityState == EntityState.Deleted).ToList();
            deleted.ForEach(entry => _tracker.CascadeDelete(entry));
        }
        else
        {
            _tracker.CascadeChanges();
        }

        return true;
    }

    private static bool IsOrphan(IUpdateEntry entry) =>
        entry.EntityType.GetForeignKeys().SelectMany(key => key.Properties).Any(entry.IsConceptualNull);

    // From the root, a scoped tracker and all that it depends on would be shared by every request.
    private void RequireScope(EventHooks hooks)
    {
        if (!hasScope && hooks.ScopedTracker is { } tracker)
        {
            throw new InvalidOperationException(
                $"The options of {Names.Short(Proxy.GetOriginalType(context))} are a singleton, as in a pool, "
                + $"so there is no scope to resolve the event tracker {tracker} from. "
                + "Use AddDbContext, or AddDbContextFactory with ServiceLifetime.Scoped, "
                + "or make the tracker a singleton.");
        }
    }

    private (IForeignKey? Ownership, bool HasDependents) RelationsOf(IEntityType type) =>
        _relations.TryGetValue(type, out var known)
            ? known
            : _relations[type] = (type.FindOwnership(), type.GetReferencingForeignKeys().Any());

    private void FindChanged()
    {
        _changed.Clear();
        var orphansWait = _tracker.DeleteOrphansTiming == CascadeTiming.OnSaveChanges
            && _tracker.CascadeDeleteTiming != CascadeTiming.Never;
        MayCascade = false;
        foreach (var entry in _tracker.Entries)
        {
            var state = entry.EntityState;
            if (state is EntityState.Unchanged or EntityState.Detached || entry.IsReplaced())
            {
                continue;
            }

            // An orphan looks modified until the cascade deletes it.
            if (orphansWait && state != EntityState.Deleted && IsOrphan(entry))
            {
                MayCascade = true;
                continue;
            }

            MayCascade = MayCascade || (state == EntityState.Deleted && RelationsOf(entry.EntityType).HasDependents);
            _changed.Add(entry);

            // An entity that another with the same key has replaced is reached through its replacement.
            if (entry.SharedIdentityEntry is { EntityState: EntityState.Deleted } replaced)
            {
                _changed.Add(replaced);
            }
        }
    }

    // EF leaves an owner unchanged when only what it owns has changed, but to the application the two are one.
    private Dictionary<IUpdateEntry, List<(string, IUpdateEntry)>> OwnersOfChanged()
    {
        var owners = new Dictionary<IUpdateEntry, List<(string, IUpdateEntry)>>(ReferenceEqualityComparer.Instance);
        foreach (var entry in _changed)
        {
            var (part, path) = (entry, "");
            while (RelationsOf(part.EntityType).Ownership is { } ownership
                && _tracker.FindPrincipal(part, ownership) is { } owner)
            {
                (part, path) = (owner, $"{ownership.PrincipalToDependent!.Name}.{path}");
                owners.TryAdd(owner, []);
                owners[owner].Add((path, entry));
            }
        }

        return owners;
    }
}
