using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Runs a save's Post hooks, so that one that fails harms neither the save, nor the other hooks, nor the next save.
/// </summary>
[StackTraceHidden]
internal sealed class PostPhase(DbContext context, IUpdateAdapter tracker, HookRunner runner) : IDisposable
{
    private readonly PostHookChanges _changes = new(context, tracker);
    private readonly HookSavepoints? _savepoints = HookSavepoints.Of(context, runner.NestedSave.Depth, runner.IsAsync);
    private bool _hasFailedSave;

    public void Dispose() => _changes.Dispose();

    public async ValueTask RunAsync(IEnumerable<(PendingEntity Entity, EntityChange? Change)> written)
    {
        runner.NestedSave.Enter();
        if (_savepoints is not null)
        {
            await _savepoints.BeginAsync().ConfigureAwait(false);
        }

        foreach (var (entity, change) in written)
        {
            foreach (var hook in entity.Hooks.Post)
            {
                await RunAsync(hook, entity, change).ConfigureAwait(false);
            }
        }

        if (_savepoints is not null)
        {
            await _savepoints.EndAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Notes that the running hook has saved, so that a later failure does not undo that save.</summary>
    public ValueTask HookSavedAsync(bool isAsyncSave)
    {
        _hasFailedSave = false;
        _changes.KeepAll();
        return _savepoints?.KeepSaveAsync(isAsyncSave) ?? default;
    }

    /// <summary>
    /// A save of the running hook has failed. Unless it saves again, the hook has failed too, even if it swallows the
    /// error.
    /// </summary>
    public void HookFailedToSave(Exception? error)
    {
        _hasFailedSave = true;

        // An error that names several entries may name a whole batch, with the changes of other hooks.
        if (error is DbUpdateException refusal and (DbUpdateConcurrencyException or { Entries.Count: 1 }))
        {
            _changes.AddRefused(refusal.Entries);
        }
    }

    private async ValueTask RunAsync(TrackerHook hook, PendingEntity entity, EntityChange? change)
    {
        var error = await ContainAsync(entity, () => runner.RunAsync(hook, entity.Entity, change))
            .ConfigureAwait(false);
        if (error is not null)
        {
            // An error handler may use the context too, and fail.
            await ContainAsync(entity, () => runner.ReportAsync(hook, entity.Entity, entity.Event, change, error))
                .ConfigureAwait(false);
        }
    }

    /// <summary>Runs the application's code, clears up if it fails, and returns the error to report.</summary>
    private async ValueTask<Exception?> ContainAsync(PendingEntity entity, Func<ValueTask> work)
    {
        _hasFailedSave = false;
        _changes.Start(entity);
        Exception? error = null;
        try
        {
            await work().ConfigureAwait(false);
        }
        catch (Exception thrown)
        {
            error = thrown;
        }

        var failedSql = _savepoints is null ? null : await _savepoints.HookEndedAsync().ConfigureAwait(false);
        error ??= failedSql;
        return error is null && !_hasFailedSave ? null : Undo(error);
    }

    private Exception? Undo(Exception? error)
    {
        try
        {
            _changes.Undo();
            return error;
        }
        catch (InvalidOperationException refusal)
        {
            // The hook has left the context in a state that EF refuses, such as a changed key. The save stands all the
            // same.
            runner.Log.NotUndone(refusal);
            return error ?? refusal;
        }
    }
}
