using System.Diagnostics;
using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The saves of one context that are under way. EF reports the start and the end of each save, but not which end
/// belongs to which start, so this pairs them.
/// </summary>
[StackTraceHidden]
internal sealed class ContextSaves(DbContext context)
{
    private static readonly ConditionalWeakTable<DbContext, ContextSaves> ByContext = [];

    // A stack, because another interceptor may save again before this one hears that the first save is done. Null is a
    // save without hooks.
    private readonly Stack<TrackedSave?> _writing = [];

    // A save that has returned without accepting its changes, and that the caller may repeat.
    private TrackedSave? _unaccepted;
    private PostPhase? _runningPost;

    public FailedSaveHistory History { get; } = new(context);

    public bool IsInPreHook { get; private set; }

    /// <summary>Whether the change tracker is being put back, which is no hook's doing.</summary>
    public bool IsRewinding { get; private set; }

    public static ContextSaves Of(DbContext context) =>
        ByContext.GetOrAdd(context, static key => new ContextSaves(key));

    public static ContextSaves? Find(DbContext context) => ByContext.TryGetValue(context, out var saves) ? saves : null;

    public void BeginWithoutHooks()
    {
        ForgetSavepoints();
        _writing.Push(null);
    }

    public async ValueTask BeginAsync(TrackedSave save, IUnspecifiedHooks unspecified)
    {
        ForgetSavepoints();
        CloseUnfinished();
        IsInPreHook = true;
        try
        {
            await save.RunPreAsync(unspecified, isFromPostHook: _runningPost is not null).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            _runningPost?.HookFailedToSave(error);
            throw;
        }
        finally
        {
            IsInPreHook = false;
        }

        _writing.Push(save);
    }

    public async ValueTask SavedAsync(bool hasWritten, bool isAsync)
    {
        if (!_writing.TryPop(out var save) || save is null)
        {
            return;
        }

        try
        {
            await save.WrittenAsync().ConfigureAwait(false);
            if (hasWritten && save.HasPostHooks)
            {
                await RunPostAsync(save).ConfigureAwait(false);
            }
        }
        finally
        {
            ForgetSavepoints();
            CloseOrAwaitAcceptance(save);
        }

        if (_runningPost is not null)
        {
            await _runningPost.HookSavedAsync(isAsync).ConfigureAwait(false);
        }
    }

    /// <summary>Ends the innermost save as failed.</summary>
    /// <param name="error">What failed the save. Null for a save that was cancelled.</param>
    /// <param name="canAwait">False where EF reports the failure synchronously, as by an event.</param>
    public async ValueTask FailedAsync(Exception? error, bool canAwait)
    {
        if (_writing.TryPop(out var save) && save is not null)
        {
            await save.FailedAsync(canAwait).ConfigureAwait(false);
            _runningPost?.HookFailedToSave(error);
        }
    }

    /// <summary>
    /// Gives a running Post hook a new savepoint to fall back to. Call it after releasing a savepoint, which also
    /// releases those that were set after it.
    /// </summary>
    public ValueTask KeepHookSavesAsync(bool isAsync) => _runningPost?.HookSavedAsync(isAsync) ?? default;

    /// <summary>Forgets the saves since a checkpoint, which a transaction has rolled back.</summary>
    /// <param name="restoreTracker">Puts the change tracker back.</param>
    /// <param name="restoreHistory">What <see cref="FailedSaveHistory.Checkpoint"/> returned at the checkpoint.</param>
    public void Rewind(Action restoreTracker, Action restoreHistory)
    {
        if (!IsInPreHook)
        {
            ForgetSavepoints();
            CloseUnfinished();
        }

        IsRewinding = true;
        try
        {
            restoreTracker();
        }
        finally
        {
            IsRewinding = false;
            restoreHistory();
        }
    }

    private async ValueTask RunPostAsync(TrackedSave save)
    {
        var outer = _runningPost;
        _runningPost = save.CreatePostPhase();
        try
        {
            await save.RunPostAsync(_runningPost).ConfigureAwait(false);
        }
        finally
        {
            _runningPost = outer;
        }
    }

    private void CloseOrAwaitAcceptance(TrackedSave save)
    {
        if (save.IsAccepted)
        {
            save.Close();
            return;
        }

        _unaccepted?.Close();
        _unaccepted = save;
    }

    private void ForgetSavepoints()
    {
        foreach (var save in _writing)
        {
            save?.ForgetSavepoint();
        }
    }

    // Closes the saves whose end was never reported, as happens when another EF interceptor stops one.
    private void CloseUnfinished()
    {
        while (_writing.TryPeek(out var last) && last is not { IsAccepted: true, HasPostHooks: true })
        {
            _writing.Pop()?.Close();
        }

        _unaccepted?.Close();
        _unaccepted = null;
    }
}
