using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>What the hooks of one save have done to the context, in steps that can be taken back, last first.</summary>
internal sealed class HookChanges(DbContext context, PendingEntities pending, FailedAttempts attempts, RetryLog log)
{
    private readonly Stack<(ContextUndo Undo, RunRecord? Record)> _steps = [];

    /// <summary>The work of earlier runs that the next attempt has to know of, should this one fail too. Oldest first.</summary>
    public List<List<HookWork>> EarlierRuns { get; set; } = [];

    private IUpdateAdapter Tracker => pending.Tracker;

    public void Add(ContextUndo step) => _steps.Push((step, null));

    /// <summary>Runs a step, which has to end by detecting changes, and notes what it has done even if it throws.</summary>
    /// <param name="step">A run of Pre hooks, or the putting back of their work.</param>
    /// <param name="record">That of the run.</param>
    public async ValueTask WatchAsync(Func<ValueTask> step, RunRecord? record = null)
    {
        var before = new ContextSnapshot(context, Tracker, trustOriginalValues: context.ChangeTracker.AutoDetectChangesEnabled);
        try
        {
            await step().ConfigureAwait(false);
        }
        catch
        {
            LogIfRefused(pending.DetectChanges);
            LogIfRefused(() => _steps.Push((before.Finish(), record)));
            throw;
        }

        _steps.Push((before.Finish(), record));
    }

    /// <summary>The work of the last step, which stays in the context.</summary>
    public List<HookWork> ReadLastRun()
    {
        var (undo, record) = _steps.Peek();
        return new RunReader(Tracker, record!).Read(undo.Plan());
    }

    /// <summary>Takes back the last step, whose work is then one of the earlier runs.</summary>
    public void UndoLastStep()
    {
        var (undo, record) = _steps.Pop();
        var due = undo.Plan();
        if (record is null)
        {
            Apply(due);
            return;
        }

        var reader = new RunReader(Tracker, record);
        var work = reader.Read(due);
        Apply(due);
        reader.NoteCallersChanges();
        EarlierRuns.Add(work);
    }

    /// <summary>Takes back every step, and leaves the Pre hooks' work to the next attempt.</summary>
    /// <param name="isSqlUndone">Whether the transaction was rolled back to the save's savepoint.</param>
    public void UndoAll(bool isSqlUndone)
    {
        while (_steps.Count > 0)
        {
            LogIfRefused(UndoLastStep);
        }

        EarlierRuns.ForEach(run => attempts.Add(run.FindAll(work => isSqlUndone || work is not SqlStatement)));
        EarlierRuns = [];
    }

    private void Apply(UndoPlan due)
    {
        try
        {
            due.Apply();
        }
        catch (Exception error)
        {
            attempts.NoteHalfUndone(due.Entries, error);
            throw;
        }
    }

    // A hook may leave the context in a state that EF refuses, such as a changed key, and a handler of its events may throw.
    // That must not replace the error that failed the save.
    private void LogIfRefused(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error)
        {
            log.NotUndone(error);
        }
    }
}
