using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>One call of <c>SaveChanges</c> with hooks. Start here to follow a save.</summary>
/// <remarks>
/// EF tells <see cref="TrackerInterceptor"/> of each stage of a save, and <see cref="ContextSaves"/> finds the object
/// for it. First comes <see cref="RunPreAsync"/>. After a write come <see cref="WrittenAsync"/> and
/// <see cref="RunPostAsync"/>, and after a failure <see cref="FailedAsync"/>. Two things take back the work of
/// <see cref="FailedSave.Undo"/> hooks: the savepoint their SQL, and the undo log their changes to the context.
/// <see cref="FailedSave.Keep"/> hooks run before both begin, except for an entity that an Undo hook has brought in.
/// </remarks>
[StackTraceHidden]
internal sealed class TrackedSave(
    DbContext context, PendingEntities pending, HookRunner runner, FailedSaveHistory history)
{
    private readonly UndoLog _undoLog = new(context, pending, history, runner.Log);
    private readonly LazySavepoint _savepoint = new(context, runner.NestedSave.Depth, runner.IsAsync);
    private List<(PendingEntity Entity, EntityChangeBuilder? Builder)> _awaitingPost = [];
    private AcceptanceWatcher? _acceptance;

    /// <summary>Whether the context has taken the changes as saved, or had none that concern a hook.</summary>
    public bool IsAccepted => _acceptance?.IsComplete ?? true;

    public bool HasPostHooks => _awaitingPost.Count > 0;

    private IUpdateAdapter Tracker => pending.Tracker;

    /// <summary>Runs the Pre hooks. If one throws, what they did is taken back.</summary>
    /// <param name="unspecified">Runs the hooks that declare no mode.</param>
    /// <param name="isFromPostHook">
    /// Whether a Post hook makes this save, which then has to fail whole in an ambient transaction too.
    /// </param>
    public async ValueTask RunPreAsync(IUnspecifiedHooks unspecified, bool isFromPostHook)
    {
        history.BeginSave(Tracker);
        var phase = new PrePhase(context, pending, runner, _undoLog, _savepoint, unspecified);
        try
        {
            await phase.RunAsync().ConfigureAwait(false);
            if (isFromPostHook && context.Database.CurrentTransaction is null)
            {
                await _savepoint.EnsureAsync().ConfigureAwait(false);
            }
        }
        catch
        {
            await _savepoint.RollBackAsync(canAwait: true).ConfigureAwait(false);
            _undoLog.UndoAll();
            throw;
        }

        // Old values have to be read now: the save forgets them.
        var awaited = phase.Schedule.Entities.Where(entity => entity.Hooks.Post.Length > 0);
        _awaitingPost = [.. awaited.Select(entity => (entity, ChangeBuilderFor(entity)))];
        if (!_undoLog.IsEmpty || HasPostHooks || _savepoint.Transaction is not null)
        {
            _acceptance = new AcceptanceWatcher(context, Tracker);
        }
    }

    public ValueTask WrittenAsync() => _savepoint.KeepAsync();

    public PostPhase CreatePostPhase() => new(context, Tracker, runner);

    public async ValueTask RunPostAsync(PostPhase phase)
    {
        // New values are read before any hook can change them again.
        var written = _awaitingPost.ConvertAll(awaiting => (awaiting.Entity, awaiting.Builder?.Build()));
        var unaccepted = IsAccepted ? null : UnacceptedSave.AcceptForNow(context, Tracker);
        try
        {
            await phase.RunAsync(written).ConfigureAwait(false);
        }
        finally
        {
            phase.Dispose();
            if (unaccepted is not null)
            {
                _undoLog.Add(unaccepted.MakePending());
                _acceptance?.StopWatching();
                _acceptance = new AcceptanceWatcher(context, Tracker);
            }
        }
    }

    /// <summary>Rolls back the hooks' SQL, and closes the save.</summary>
    /// <param name="canAwait">False where EF reports the failure synchronously, as by an event.</param>
    public async ValueTask FailedAsync(bool canAwait)
    {
        // Another interceptor may throw after the write, and the save then stands.
        if (_acceptance is { HadChanges: true, IsComplete: true })
        {
            ForgetSavepoint();
        }

        await _savepoint.RollBackAsync(canAwait).ConfigureAwait(false);
        Close();
    }

    /// <summary>Gives up the savepoint, because the application may have run SQL of its own since it was set.</summary>
    public void ForgetSavepoint() => _savepoint.Forget();

    /// <summary>
    /// Ends the save. If its changes are still pending, the hooks will run for them again, so the undo log is applied.
    /// </summary>
    public void Close()
    {
        _acceptance?.StopWatching();
        if (_acceptance is { IsStillPending: true })
        {
            _undoLog.UndoAll();
        }
    }

    private static EntityChangeBuilder? ChangeBuilderFor(PendingEntity entity) =>
        entity.Hooks.PostTakesChange ? new(entity) : null;
}
