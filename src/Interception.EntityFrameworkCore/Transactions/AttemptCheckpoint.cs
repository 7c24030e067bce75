using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>Keeps the change tracker in step with the database when an attempt is rolled back.</summary>
internal sealed class AttemptCheckpoint : IDisposable
{
    private readonly TransactionalCall _call;
    private readonly ReusedEntities _reused;
    private TrackerCheckpoint _checkpoint;

    public AttemptCheckpoint(TransactionalCall call)
    {
        _call = call;
        _checkpoint = new(call.Context, call.Arguments.Values);
        _reused = new(call);
        call.Context.SavedChanges += OnSaved;
    }

    /// <summary>Whether a save has written anything during the attempt.</summary>
    public bool HasSaved { get; private set; }

    /// <summary>Puts the tracker back, and never throws.</summary>
    public void Restore()
    {
        _reused.NoteFailure();
        try
        {
            _checkpoint.Restore();
        }
        catch (ObjectDisposedException)
        {
            // A disposed context saves nothing.
        }
        catch (Exception error)
        {
            _call.Log.TrackerCleared(error);
        }
    }

    public void WarnOfLostChanges() => _reused.WarnOfLostChanges();

    public void Dispose()
    {
        _call.Context.SavedChanges -= OnSaved;
        _reused.Dispose();
        _checkpoint.Dispose();
    }

    private void OnSaved(object? sender, SavedChangesEventArgs save)
    {
        HasSaved |= save.EntitiesSavedCount > 0;

        // The in-memory provider cannot roll a save back, so the checkpoint moves past it. Otherwise the next save
        // would write its rows again.
        if (save.EntitiesSavedCount > 0 && _call.Transaction.IsNone)
        {
            _checkpoint.Dispose();
            _checkpoint = new(_call.Context, _call.Arguments.Values);
        }
    }
}
