using System.Data.Common;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Notes which hook does what during one run of a save's Pre hooks. It is read only if the run is taken back.
/// </summary>
internal sealed class RunRecord : IDisposable
{
    private readonly ChangeTracker _changeTracker;
    private readonly NestedSave _save;
    private readonly object? _transaction;
    private bool _isDetecting;

    /// <param name="changeTracker">The context's change tracker.</param>
    /// <param name="save">Knows which hook is running.</param>
    /// <param name="transaction">
    /// The transaction that the save has a savepoint in, or null if the hooks' SQL cannot be undone.
    /// </param>
    public RunRecord(ChangeTracker changeTracker, NestedSave save, object? transaction)
    {
        (_changeTracker, _save, _transaction) = (changeTracker, save, transaction);
        changeTracker.Tracked += OnTracked;
        changeTracker.DetectingEntityChanges += OnDetecting;
        changeTracker.DetectedEntityChanges += OnDetected;
    }

    /// <summary>The entity whose hooks are running.</summary>
    public PendingEntity? Entity { get; set; }

    /// <summary>The entities whose hooks have all run.</summary>
    public HashSet<IUpdateEntry> Finished { get; } = [];

    /// <summary>The entities whose hooks were due in each round. The first has the caller's changes.</summary>
    public List<List<PendingEntity>> Rounds { get; } = [];

    /// <summary>
    /// The entities that each hook call has added. Those that EF has found in a navigation are left out, since any
    /// earlier hook may have put them there.
    /// </summary>
    public List<(object Entity, Call By)> Added { get; } = [];

    public List<(RecordedCommand Command, Call By)> Commands { get; } = [];

    /// <summary>The entities that EF's cascade has changed, which is no hook's work.</summary>
    public HashSet<object> Cascaded { get; } = new(ReferenceEqualityComparer.Instance);

    private Call? Running => Entity is not null && _save.RunningHook is { } hook ? new(Entity, hook) : null;

    public void Dispose()
    {
        Entity = null;
        _changeTracker.Tracked -= OnTracked;
        _changeTracker.DetectingEntityChanges -= OnDetecting;
        _changeTracker.DetectedEntityChanges -= OnDetected;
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
        _changeTracker.StateChanged += OnCascaded;
        try
        {
            return cascade();
        }
        finally
        {
            _changeTracker.StateChanged -= OnCascaded;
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
