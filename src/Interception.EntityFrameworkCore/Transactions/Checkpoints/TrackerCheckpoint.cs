using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>A change tracker and its entities at the start of a call, to go back to when the database does.</summary>
/// <remarks>
/// A <see cref="ContextUndo"/> takes back a hook's changes one by one. A method may also have saved, which replaces
/// temporary keys, or cleared the tracker, and what it has loaded has to go. So this empties the tracker, puts the
/// objects back while EF is not looking, and tracks them again.
/// </remarks>
internal sealed class TrackerCheckpoint : IDisposable
{
    private readonly DbContext _context;
    private readonly ChangeTracker _changeTracker;
    private readonly IUpdateAdapter _tracker;
    private readonly List<EntryCheckpoint> _entries;
    private readonly Action _restoreSaveHistory;
    private readonly Newcomers _newcomers;
    private readonly HashSet<object> _entities;
    private readonly bool _areChangesDetected;

    public TrackerCheckpoint(DbContext context, IEnumerable<object?> arguments)
    {
        (_context, _changeTracker) = (context, context.ChangeTracker);
        _tracker = context.GetService<IUpdateAdapterFactory>().Create();
        _areChangesDetected = _changeTracker.AutoDetectChangesEnabled;
        if (_areChangesDetected)
        {
            _changeTracker.DetectChanges();
        }

        using (new SuspendedDetection(_changeTracker))
        {
            _entries = EntryCheckpoint.OfAll(_tracker);
            _entities = new(_entries.Select(entry => entry.Entity), ReferenceEqualityComparer.Instance);
            _newcomers = new Newcomers(context, _entities, arguments);
        }

        _restoreSaveHistory = ContextSaves.Of(context).History.Checkpoint();
    }

    public void Dispose() => _newcomers.Dispose();

    /// <summary>
    /// Puts the change tracker back. If that throws, the tracker is left empty, so that no save writes a part of the
    /// failed call.
    /// </summary>
    public void Restore()
    {
        Dispose();
        try
        {
            ContextSaves.Of(_context).Rewind(Rebuild, _restoreSaveHistory);
        }
        catch
        {
            _changeTracker.Clear();
            throw;
        }
    }

    private void Rebuild()
    {
        using var noDetection = new SuspendedDetection(_changeTracker);
        using var noCascades = new SuspendedCascades(_tracker);
        DetachAll();
        _newcomers.Restore();
        _entries.ForEach(entry => entry.RestoreObject(MayBeSeenAtTracking));

        // Deleted ones go first, since another entity may have taken the key of one.
        foreach (var entry in _entries.OrderByDescending(entry => entry.State == EntityState.Deleted))
        {
            entry.Track();
        }

        // Detecting changes brings EF's own record of the relationships up to date.
        _entries.ForEach(entry => entry.RestoreOriginalValues());
        _entries.ForEach(entry => entry.RestoreNavigations());
        _tracker.DetectChanges();
        DetachStrays();
        _entries.ForEach(entry => entry.RestoreState());
        if (_areChangesDetected)
        {
            _entries.ForEach(entry => entry.RequireRestored());
        }
    }

    // Whether EF may see a related entity in a navigation as tracking starts. Not in a many-to-many navigation, for
    // which it would make up a join entity. And an untracked entity that it sees, it ignores from then on: that is
    // right for one that the caller had detached, and wrong for one that EF had yet to detect.
    private bool MayBeSeenAtTracking(INavigationBase navigation, object related) =>
        _entities.Contains(related) ? navigation is not ISkipNavigation : _areChangesDetected;

    // Detaches what EF has made up while tracking, such as a join entity for a deleted entity that still has the other
    // end in its navigation.
    private void DetachStrays()
    {
        var restored = _entries.Select(entry => entry.Entry);
        var strays = _areChangesDetected ? _tracker.AllEntries().Except(restored).ToList() : [];
        strays.ForEach(stray => stray.EntityState = EntityState.Detached);
    }

    // The tracker is cleared first, so that detaching an entity touches no other. Clear leaves each entry its state, so
    // each is then detached. That upsets EF's count of changes, which the second Clear resets.
    private void DetachAll()
    {
        var restored = _entries.Select(entry => entry.Entry);
        List<IUpdateEntry> all = [.. _tracker.AllEntries(), .. restored, .. _newcomers.Entries];
        _changeTracker.Clear();
        all.ForEach(entry => entry.EntityState = EntityState.Detached);

        // Two entries with one key stay tied to each other until one of them leaves a tracker that has it.
        foreach (var tied in all.Where(entry => entry.SharedIdentityEntry is not null))
        {
            tied.EntityState = EntityState.Unchanged;
            tied.EntityState = EntityState.Detached;
        }

        _changeTracker.Clear();
    }

    private sealed class SuspendedDetection : IDisposable
    {
        private readonly ChangeTracker _tracker;
        private readonly bool _wasEnabled;

        public SuspendedDetection(ChangeTracker tracker)
        {
            (_tracker, _wasEnabled) = (tracker, tracker.AutoDetectChangesEnabled);
            tracker.AutoDetectChangesEnabled = false;
        }

        public void Dispose() => _tracker.AutoDetectChangesEnabled = _wasEnabled;
    }
}
