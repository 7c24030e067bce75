using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>One call of <c>SaveChanges</c>: its hooks, and what they have done, which is taken back unless the save stands.</summary>
[StackTraceHidden]
internal sealed class TrackedSave(DbContext context, PendingEntities pending, HookRunner runner, FailedAttempts attempts, RetryLog log)
{
    private readonly HookChanges _hookChanges = new(context, pending, attempts, log);
    private List<(PendingEntity Entity, EntityChangeBuilder? Builder)> _awaitingPost = [];
    private Savepoint? _savepoint;
    private AcceptanceWatcher? _acceptance;
    private PreSteps? _steps;
    private bool _isSqlUndone;

    /// <summary>Whether the context has taken the changes as saved, or had none that concern a hook.</summary>
    public bool IsAccepted => _acceptance?.IsComplete ?? true;

    public bool HasPostHooks => _awaitingPost.Count > 0;

    public RunRecord? RunningPreHooks => _steps?.Running;

    private IUpdateAdapter Tracker => pending.Tracker;

    /// <param name="isFromPostHook">Whether a Post hook makes this save, which then has to fail whole in an ambient transaction too.</param>
    public async ValueTask RunPreAsync(bool isFromPostHook)
    {
        attempts.RequireWholeUndo(Tracker);
        var phase = new PrePhase(context, pending, runner);
        var hasHooks = phase.Prepare();
        if (hasHooks || (isFromPostHook && context.Database.CurrentTransaction is null))
        {
            _savepoint = await Savepoint.ForSaveAsync(context, runner.NestedSave.Depth, runner.IsAsync).ConfigureAwait(false);
        }

        // Without a hook that is due, no change is left that earlier work was done for.
        var earlierRuns = attempts.Take();
        if (hasHooks)
        {
            _hookChanges.EarlierRuns = earlierRuns;
            await RunOrUndoAsync(phase).ConfigureAwait(false);
        }

        // Old values have to be read now: the save forgets them.
        var awaited = phase.Entities.Where(entity => entity.Hooks.Post.Length > 0);
        _awaitingPost = [.. awaited.Select(entity => (entity, entity.Hooks.PostTakesChange ? new EntityChangeBuilder(entity) : null))];
        _acceptance = hasHooks || HasPostHooks || _savepoint is not null ? new AcceptanceWatcher(context, Tracker) : null;
    }

    public ValueTask WrittenAsync() => TakeSavepoint()?.KeepAsync(runner.IsAsync) ?? default;

    public PostPhase CreatePostPhase() => new(context, Tracker, runner, log);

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
                _hookChanges.Add(unaccepted.MakePending());
                _acceptance?.StopWatching();
                _acceptance = new AcceptanceWatcher(context, Tracker);
            }
        }
    }

    /// <param name="canAwait">False where EF tells of the failure by an event.</param>
    public async ValueTask FailedAsync(bool canAwait)
    {
        // Another interceptor may throw after the write, and the save then stands.
        if (_acceptance is { HadChanges: true, IsComplete: true })
        {
            ForgetSavepoint();
        }

        await RollBackAsync(runner.IsAsync && canAwait).ConfigureAwait(false);
        Close();
    }

    /// <summary>The application may have run SQL of its own since, so there is no going back to the savepoint.</summary>
    public void ForgetSavepoint() => _savepoint = null;

    /// <summary>Ends the save. If its changes are still pending, the hooks will run for them again, so what they did is taken back.</summary>
    public void Close()
    {
        _acceptance?.StopWatching();
        if (_acceptance is { IsStillPending: true })
        {
            _hookChanges.UndoAll(_isSqlUndone);
        }
    }

    private ValueTask RollBackAsync(bool canAwait)
    {
        _isSqlUndone = _savepoint is not null;
        return TakeSavepoint()?.UndoAsync(canAwait) ?? default;
    }

    private Savepoint? TakeSavepoint()
    {
        var savepoint = _savepoint;
        _savepoint = null;
        return savepoint;
    }

    private async ValueTask RunOrUndoAsync(PrePhase phase)
    {
        // The end of another transaction has undone its statements, whatever became of the save.
        _hookChanges.EarlierRuns.ForEach(run => run.RemoveAll(IsSqlOfAnotherTransaction));
        _steps = new PreSteps(context, pending, phase, _hookChanges, runner, _savepoint);
        try
        {
            if (_hookChanges.EarlierRuns.Count == 0)
            {
                await _steps.RunHooksAsync().ConfigureAwait(false);
            }
            else
            {
                await new Reconciliation(phase, _hookChanges, _steps, log).RunAsync().ConfigureAwait(false);
            }
        }
        catch
        {
            await RollBackAsync(runner.IsAsync).ConfigureAwait(false);
            _hookChanges.UndoAll(_isSqlUndone);
            throw;
        }
    }

    private bool IsSqlOfAnotherTransaction(HookWork work) => work is SqlStatement sql && !sql.Command.Transaction.Equals(_savepoint?.Transaction);
}
