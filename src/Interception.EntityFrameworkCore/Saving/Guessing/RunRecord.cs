using System.Data.Common;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Notes which hook does what during one run of a save's Pre hooks. It is read only if the run is taken back.</summary>
internal sealed class RunRecord : IDisposable
{
    private readonly ChangeTracker _events;
    private readonly NestedSave _save;
    private readonly object? _transaction;
    private bool _isDetecting;

    /// <param name="events">The context's.</param>
    /// <param name="save">Knows which hook is running.</param>
    /// <param name="transaction">The one that the save has a savepoint in, or null if the hooks' SQL cannot be undone.</param>
    public RunRecord(ChangeTracker events, NestedSave save, object? transaction)
    {
        (_events, _save, _transaction) = (events, save, transaction);
        events.Tracked += OnTracked;
        events.DetectingEntityChanges += OnDetecting;
        events.DetectedEntityChanges += OnDetected;
    }

    /// <summary>The entity whose hooks are running.</summary>
    public PendingEntity? Entity { get; set; }

    /// <summary>The entities whose hooks have all run.</summary>
    public HashSet<IUpdateEntry> Finished { get; } = [];

    /// <summary>The entities whose hooks were due in each round. The first has the caller's changes.</summary>
    public List<List<PendingEntity>> Rounds { get; } = [];

    /// <summary>Without those that EF has found in a navigation, where any earlier hook may have put them.</summary>
    public List<(object Entity, Call By)> Added { get; } = [];

    public List<(RecordedCommand Command, Call By)> Commands { get; } = [];

    /// <summary>The entities that EF's cascade has changed, which is no hook's work.</summary>
    public HashSet<object> Cascaded { get; } = new(ReferenceEqualityComparer.Instance);

    private Call? Running => Entity is not null && _save.RunningHook is { } hook ? new(Entity, hook) : null;

    public void Dispose()
    {
        Entity = null;
        _events.Tracked -= OnTracked;
        _events.DetectingEntityChanges -= OnDetecting;
        _events.DetectedEntityChanges -= OnDetected;
    }

    public void NoteCommand(DbCommand command)
    {
        if (_transaction is not null && Running is { } call)
        {
            Commands.Add((new(command, _transaction), call));
        }
    }

    public bool WatchCascade(Func<bool> cascade)
    {
        _events.StateChanged += OnCascaded;
        try
        {
            return cascade();
        }
        finally
        {
            _events.StateChanged -= OnCascaded;
        }
    }

    private void OnTracked(object? sender, EntityTrackedEventArgs e)
    {
        if (!e.FromQuery && !_isDetecting && Running is { } call)
        {
            Added.Add((e.Entry.Entity, call));
        }
    }

    private void OnCascaded(object? sender, EntityStateChangedEventArgs e) => Cascaded.Add(e.Entry.Entity);

    private void OnDetecting(object? sender, DetectEntityChangesEventArgs e) => _isDetecting = true;

    private void OnDetected(object? sender, DetectedEntityChangesEventArgs e) => _isDetecting = false;

    internal readonly record struct Call(PendingEntity Entity, HookMethod Method);
}
