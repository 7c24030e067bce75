using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>What a context's failed saves leave to the next.</summary>
internal sealed class FailedAttempts
{
    private List<List<HookWork>> _runs = [];
    private (HashSet<IUpdateEntry> Entries, Exception Error)? _halfUndone;

    /// <summary>Adds the work of a run of Pre hooks that was taken back.</summary>
    public void Add(List<HookWork> run)
    {
        if (run.Count > 0)
        {
            _runs.Add(run);
        }
    }

    public List<List<HookWork>> Copy() => _runs.ConvertAll(run => run.ToList());

    /// <summary>Hands over the runs, oldest first.</summary>
    public List<List<HookWork>> Take()
    {
        var runs = _runs;
        _runs = [];
        return runs;
    }

    public void NoteHalfUndone(IEnumerable<IUpdateEntry> entries, Exception error) => _halfUndone = ([.. entries], error);

    /// <exception cref="InvalidOperationException">The context still has an entity whose changes were taken back in part.</exception>
    public void RequireWholeUndo(IUpdateAdapter tracker)
    {
        if (_halfUndone is var (entries, error) && tracker.AllEntries().Any(entries.Contains))
        {
            throw new InvalidOperationException(
                "What hooks did for an earlier save could be taken back only in part, so the context's changes are no longer the ones that you made. "
                + "Nothing was saved. Start again with a new context, or call ChangeTracker.Clear().",
                error);
        }

        _halfUndone = null;
    }
}
