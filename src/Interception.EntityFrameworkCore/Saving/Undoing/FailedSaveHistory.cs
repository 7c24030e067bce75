using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>What a context's next save has to know of its failed ones.</summary>
internal sealed class FailedSaveHistory(DbContext context)
{
    private (HashSet<IUpdateEntry> Entries, Exception Error)? _halfUndone;

    public UndoneTokens Tokens { get; } = new(context);

    /// <summary>Runs the hooks that declare no mode. Null until the context first saves with event trackers.</summary>
    public IUnspecifiedHooks? UnspecifiedHooks { get; set; }

    public void NoteHalfUndone(IEnumerable<IUpdateEntry> entries, Exception error) =>
        _halfUndone = ([.. entries], error);

    /// <summary>Readies the context for a save's hooks.</summary>
    /// <exception cref="InvalidOperationException">
    /// The context still has an entity whose changes were taken back in part.
    /// </exception>
    public void BeginSave(IUpdateAdapter tracker)
    {
        if (_halfUndone is var (entries, error) && tracker.AllEntries().Any(entries.Contains))
        {
            throw new InvalidOperationException(
                "What hooks did for an earlier save could be taken back only in part, "
                    + "so the context's changes are no longer the ones that you made. "
                + "Nothing was saved. Start again with a new context, or call ChangeTracker.Clear().",
                error);
        }

        _halfUndone = null;
        Tokens.FollowOriginalValues(tracker);
    }

    /// <summary>
    /// Returns an action that restores the history to what it is now, for when a transaction rolls back the saves that
    /// follow.
    /// </summary>
    public Action Checkpoint()
    {
        var restoreTokens = Tokens.Checkpoint();
        var restoreUnspecified = UnspecifiedHooks?.Checkpoint() ?? (() => UnspecifiedHooks?.ForgetFailedSaves());
        return restoreTokens + restoreUnspecified;
    }
}
