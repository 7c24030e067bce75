using System.Collections;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The unsaved changes of the running Post hook, which are undone if it fails. A snapshot of the whole context for each
/// hook would take quadratic time, and a change that EF detects may be an earlier hook's. So this records only what is
/// surely the hook's: the entities that it adds, updates or removes through the context, those that it loads, its own
/// entity, and what the database has refused.
/// </summary>
internal sealed class PostHookChanges : IDisposable
{
    private readonly ChangeTracker _changeTracker;
    private readonly IUpdateAdapter _tracker;
    private readonly Dictionary<object, EntityBaseline> _known = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<object, (EntityEntry, bool WasAdded)> _newcomers =
        new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<object> _childrenBefore = new(ReferenceEqualityComparer.Instance);
    private readonly List<EntityEntry> _detected = [];
    private PendingEntity? _own;
    private bool _isDetecting;

    public PostHookChanges(DbContext context, IUpdateAdapter tracker)
    {
        (_changeTracker, _tracker) = (context.ChangeTracker, tracker);
        _changeTracker.Tracked += OnTracked;
        _changeTracker.StateChanging += OnStateChanging;
        _changeTracker.DetectingEntityChanges += OnDetecting;
        _changeTracker.DetectedEntityChanges += OnDetected;
    }

    private bool IsRewinding => ContextSaves.Find(_changeTracker.Context) is { IsRewinding: true };

    public void Dispose()
    {
        _changeTracker.Tracked -= OnTracked;
        _changeTracker.StateChanging -= OnStateChanging;
        _changeTracker.DetectingEntityChanges -= OnDetecting;
        _changeTracker.DetectedEntityChanges -= OnDetected;
    }

    /// <summary>Starts to record for a hook that runs for this entity.</summary>
    public void Start(PendingEntity own)
    {
        _own = own;
        KeepAll();
    }

    /// <summary>Forgets the changes so far.</summary>
    public void KeepAll()
    {
        _isDetecting = false;
        _known.Clear();
        _newcomers.Clear();
        _detected.Clear();
        _childrenBefore.Clear();
        if (_own is { Entry.EntityState: not EntityState.Detached })
        {
            _known[_own.Entity] = EntityBaseline.Now(_tracker, _own.Entry);
            _childrenBefore.UnionWith(Children());
        }
    }

    /// <summary>
    /// Counts as the hook's the updates that have failed its save, since they would fail every later one.
    /// </summary>
    public void AddRefused(IEnumerable<EntityEntry> refused)
    {
        foreach (var entry in refused.Where(entry => entry.State == EntityState.Modified && IsUnknown(entry)))
        {
            Remember(entry, EntityBaseline.AsStored);
        }
    }

    public void Undo()
    {
        ClaimNewChildren();
        ClaimDependentsOfNewcomers();
        new ContextUndo(_changeTracker.Context, _tracker, _known.Values, _newcomers.Values).Plan().Apply();
    }

    private IEnumerable<object> Children() =>
        EntityShape.Of(_own!.Entry.EntityType).CollectionNavigations
            .SelectMany(navigation => ((IEnumerable?)_own.Entry.GetCurrentValue(navigation))?.Cast<object>() ?? []);

    private void ClaimNewChildren()
    {
        if (_own!.Entry.EntityState == EntityState.Detached)
        {
            return;
        }

        var children = Children()
            .Where(child => !_childrenBefore.Contains(child))
            .ToHashSet(ReferenceEqualityComparer.Instance);
        if (children.Count > 0)
        {
            _own.Entry.ToEntityEntry().DetectChanges();
            Claim(entry => children.Contains(entry.Entity));
        }
    }

    private void ClaimDependentsOfNewcomers()
    {
        int before;
        do
        {
            before = _newcomers.Count;
            Claim(DependsOnNewcomer);
        }
        while (_newcomers.Count > before);
    }

    private bool DependsOnNewcomer(EntityEntry entry) =>
        _tracker.Find(entry) is { } dependent
        && entry.Metadata.GetForeignKeys().Any(key => IsNewcomer(_tracker.FindPrincipal(dependent, key)));

    private bool IsNewcomer(IUpdateEntry? entry) =>
        entry is not null && _newcomers.ContainsKey(entry.ToEntityEntry().Entity);

    private void Claim(Predicate<EntityEntry> isTheHooks) => _detected.FindAll(isTheHooks).ForEach(AddNewcomer);

    private void AddNewcomer(EntityEntry entry) => _newcomers[entry.Entity] = (entry, entry.State == EntityState.Added);

    private bool IsUnknown(EntityEntry entry) =>
        !_known.ContainsKey(entry.Entity) && !_newcomers.ContainsKey(entry.Entity);

    private void Remember(EntityEntry entry, Func<IUpdateAdapter, IUpdateEntry, EntityBaseline> baselineOf)
    {
        if (_tracker.Find(entry) is { } found)
        {
            _known[entry.Entity] = baselineOf(_tracker, found);
        }
    }

    private void OnTracked(object? sender, EntityTrackedEventArgs e)
    {
        if (IsRewinding && _known.TryGetValue(e.Entry.Entity, out var known) && !known.IsOf(e.Entry))
        {
            _known.Remove(e.Entry.Entity);
        }

        if (!IsUnknown(e.Entry) || IsRewinding)
        {
            return;
        }

        if (e.FromQuery)
        {
            Remember(e.Entry, EntityBaseline.Now);
        }
        else if (_isDetecting)
        {
            _detected.Add(e.Entry);
        }
        else
        {
            AddNewcomer(e.Entry);
        }
    }

    private void OnStateChanging(object? sender, EntityStateChangingEventArgs e)
    {
        if (!_isDetecting && IsUnknown(e.Entry) && !IsRewinding)
        {
            var isUpdate = e is { OldState: EntityState.Unchanged, NewState: EntityState.Modified };
            Remember(e.Entry, isUpdate ? EntityBaseline.AsStored : EntityBaseline.Now);
        }
    }

    private void OnDetecting(object? sender, DetectEntityChangesEventArgs e) => _isDetecting = true;

    private void OnDetected(object? sender, DetectedEntityChangesEventArgs e) => _isDetecting = false;
}
