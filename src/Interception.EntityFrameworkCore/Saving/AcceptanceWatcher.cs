using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Watches whether a context accepts the changes that it has now. EF tells an interceptor neither that, nor whether an error came before or
/// after the write, and tells it nothing at all once another interceptor has thrown.
/// </summary>
internal sealed class AcceptanceWatcher
{
    private readonly ChangeTracker _events;
    private readonly IUpdateAdapter _tracker;
    private readonly HashSet<object> _pending;

    public AcceptanceWatcher(DbContext context, IUpdateAdapter tracker)
    {
        (_events, _tracker) = (context.ChangeTracker, tracker);
        _pending = new(tracker.PendingEntries().Select(entry => entry.ToEntityEntry().Entity), ReferenceEqualityComparer.Instance);
        HadChanges = _pending.Count > 0;
        _events.StateChanged += OnStateChanged;
    }

    public bool HadChanges { get; }

    public bool IsComplete => _pending.Count == 0;

    /// <summary>Whether some of the changes are still waiting. Clearing the change tracker drops them without an event.</summary>
    public bool IsStillPending => !IsComplete && _tracker.PendingEntries().Any(entry => _pending.Contains(entry.ToEntityEntry().Entity));

    public void StopWatching() => _events.StateChanged -= OnStateChanged;

    private void OnStateChanged(object? sender, EntityStateChangedEventArgs e)
    {
        if (e.NewState is EntityState.Unchanged or EntityState.Detached)
        {
            _pending.Remove(e.Entry.Entity);
        }
    }
}
