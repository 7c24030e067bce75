using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Watches whether a context accepts the changes that it has now, which shows that they were saved. An EF interceptor
/// cannot tell: it is not told whether an error came before or after the write, and is told nothing at all once another
/// interceptor has thrown.
/// </summary>
internal sealed class AcceptanceWatcher
{
    private readonly ChangeTracker _changeTracker;
    private readonly IUpdateAdapter _tracker;
    private readonly HashSet<object> _pending;

    public AcceptanceWatcher(DbContext context, IUpdateAdapter tracker)
    {
        (_changeTracker, _tracker) = (context.ChangeTracker, tracker);
        _pending = tracker.PendingEntries().ToEntitySet();
        HadChanges = _pending.Count > 0;
        _changeTracker.StateChanged += OnStateChanged;
    }

    public bool HadChanges { get; }

    public bool IsComplete => _pending.Count == 0;

    /// <summary>
    /// Whether some of the changes are still waiting. Clearing the change tracker drops them without an event.
    /// </summary>
    public bool IsStillPending =>
        !IsComplete && _tracker.PendingEntries().Any(entry => _pending.Contains(entry.ToEntityEntry().Entity));

    public void StopWatching() => _changeTracker.StateChanged -= OnStateChanged;

    private void OnStateChanged(object? sender, EntityStateChangedEventArgs e)
    {
        if (e.NewState is EntityState.Unchanged or EntityState.Detached)
        {
            _pending.Remove(e.Entry.Entity);
        }
    }
}
