using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>One call of <c>SaveChanges</c>: its hooks, and what they have done, which is taken back unless the save stands.</summary>
[StackTraceHidden]
internal sealed class TrackedSave(DbContext context, PendingEntities pending, HookRunner runner, bool isAsync)
{
    private readonly Stack<ContextUndo> _hookChanges = [];
    private List<(PendingEntity Entity, ChangeDraft? Draft)> _awaitingPost = [];
    private SaveSavepoint? _savepoint;
    private Acceptance? _acceptance;

    /// <summary>Whether the context has taken the changes as saved, or had none that concern a hook.</summary>
    public bool IsAccepted => _acceptance?.IsComplete ?? true;

    public bool HasPostHooks => _awaitingPost.Count > 0;

    private IUpdateAdapter Tracker => pending.Tracker;

    /// <param name="isFromPostHook">Whether a Post hook makes this save, which then has to fail whole in an ambient transaction too.</param>
    public async ValueTask RunPreAsync(bool isFromPostHook)
    {
        var phase = new PrePhase(context, pending, runner);
        var hasHooks = phase.Prepare();
        if (hasHooks || (isFromPostHook && context.Database.CurrentTransaction is null))
        {
            _savepoint = await SaveSavepoint.CreateAsync(context, runner.Nesting.Depth, isAsync).ConfigureAwait(false);
        }

        if (hasHooks)
        {
            await RunOrUndoAsync(phase).ConfigureAwait(false);
        }

        // Old values have to be read now: the save forgets them.
        var awaited = phase.Entities.Where(entity => entity.Hooks.Post.Length > 0);
        _awaitingPost = [.. awaited.Select(entity => (entity, entity.Hooks.PostTakesChange ? new ChangeDraft(entity) : null))];
        _acceptance = hasHooks || HasPostHooks || _savepoint is not null ? new Acceptance(context, Tracker) : null;
    }

    public ValueTask WrittenAsync() => TakeSavepoint()?.KeepAsync(isAsync) ?? default;

    public PostPhase CreatePostPhase() => new(context, Tracker, runner, isAsync);

    public async ValueTask RunPostAsync(PostPhase phase)
    {
        // New values are read before any hook can change them again.
        var written = _awaitingPost.ConvertAll(awaiting => (awaiting.Entity, awaiting.Draft?.Finish()));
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
                _hookChanges.Push(unaccepted.MakePending());
                _acceptance?.StopWatching();
                _acceptance = new Acceptance(context, Tracker);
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

        await RollBackAsync(isAsync && canAwait).ConfigureAwait(false);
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
            UndoHookChanges();
        }
    }

    private ValueTask RollBackAsync(bool canAwait) => TakeSavepoint()?.UndoAsync(canAwait) ?? default;

    private SaveSavepoint? TakeSavepoint()
    {
        var savepoint = _savepoint;
        _savepoint = null;
        return savepoint;
    }

    private async ValueTask RunOrUndoAsync(PrePhase phase)
    {
        var before = new ContextSnapshot(context, Tracker, trustOriginalValues: context.ChangeTracker.AutoDetectChangesEnabled);
        try
        {
            await phase.RunAsync().ConfigureAwait(false);
        }
        catch
        {
            await RollBackAsync(isAsync).ConfigureAwait(false);
            UnlessRefused(pending.DetectChanges);
            UnlessRefused(() => _hookChanges.Push(before.Finish()));
            UndoHookChanges();
            throw;
        }

        _hookChanges.Push(before.Finish());
    }

    private void UndoHookChanges()
    {
        while (_hookChanges.TryPop(out var changes))
        {
            UnlessRefused(changes.Apply);
        }
    }

    // A hook may leave the context in a state that EF refuses, such as a changed key. That must not replace the error that failed the save.
    private static void UnlessRefused(Action action)
    {
        try
        {
            action();
        }
        catch (InvalidOperationException)
        {
        }
    }
}
