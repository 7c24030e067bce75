using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// All that a context tracks before a phase of hooks, and each entity that they load, as it is loaded.
/// </summary>
internal sealed class ContextSnapshot
{
    private readonly DbContext _context;
    private readonly IUpdateAdapter _tracker;
    private readonly Dictionary<object, EntityBaseline> _known = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<object, (EntityEntry, bool WasAdded)> _newcomers =
        new(ReferenceEqualityComparer.Instance);

    /// <param name="context">The context.</param>
    /// <param name="tracker">Its entries.</param>
    /// <param name="trustOriginalValues">Whether changes have just been detected, and the hooks cannot save.</param>
    public ContextSnapshot(DbContext context, IUpdateAdapter tracker, bool trustOriginalValues)
    {
        (_context, _tracker) = (context, tracker);
        foreach (var entry in tracker.AllEntries())
        {
            var isAsStored = trustOriginalValues && entry.EntityState == EntityState.Unchanged;
            _known[entry.ToEntityEntry().Entity] = isAsStored
                ? EntityBaseline.AsStored(tracker, entry)
                : EntityBaseline.Now(tracker, entry);
        }

        context.ChangeTracker.Tracked += OnTracked;
    }

    /// <summary>Stops watching, and returns how to take back what has changed.</summary>
    public ContextUndo Finish()
    {
        _context.ChangeTracker.Tracked -= OnTracked;
        return new ContextUndo(_context, _tracker, _known.Values, _newcomers.Values);
    }

    private void OnTracked(object? sender, EntityTrackedEventArgs e)
    {
        if (_known.TryGetValue(e.Entry.Entity, out var known))
        {
            if (!known.IsOf(e.Entry) && ContextSaves.Find(_context) is { IsRewinding: true })
            {
                _known.Remove(e.Entry.Entity);
            }

            return;
        }

        if (!e.FromQuery)
        {
            _newcomers[e.Entry.Entity] = (e.Entry, e.Entry.State == EntityState.Added);
        }
        else if (_tracker.Find(e.Entry) is { } loaded)
        {
            _known[e.Entry.Entity] = EntityBaseline.Now(_tracker, loaded);
        }
    }
}
