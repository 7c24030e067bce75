using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// What the hooks of one save have done to the context, in steps that a failed save takes back, last first.
/// </summary>
[StackTraceHidden]
internal sealed class UndoLog(DbContext context, PendingEntities pending, FailedSaveHistory history, SaveLog log)
{
    private readonly Stack<(ContextUndo Undo, IUndoListener? Listener)> _steps = [];

    /// <summary>
    /// Is raised once, when the save has failed and all its steps are taken back. Only the guessing listens.
    /// </summary>
    public event Action? AllUndone;

    public bool IsEmpty => _steps.Count == 0;

    private IUpdateAdapter Tracker => pending.Tracker;

    public void Add(ContextUndo step) => _steps.Push((step, null));

    /// <summary>Runs hooks, and adds what they change as a step, also if they throw.</summary>
    /// <param name="hooks">Has to end by detecting changes.</param>
    /// <param name="listener">Is told if the step is taken back.</param>
    public ValueTask RecordAsync(Func<ValueTask> hooks, IUndoListener? listener = null)
    {
        var before = TakeSnapshot();
        return RunAsync(hooks, then: () => _steps.Push((before.Finish(), listener)));
    }

    /// <summary>Runs one of EF's own operations, and adds what it changes as a step.</summary>
    public T Record<T>(Func<T> operation)
    {
        var before = TakeSnapshot();
        try
        {
            return operation();
        }
        finally
        {
            Add(before.Finish());
        }
    }

    /// <summary>
    /// Runs hooks whose work stays. The one exception is a row that cannot exist without one that an earlier step has
    /// added.
    /// </summary>
    /// <param name="hooks">Has to end by detecting changes.</param>
    public ValueTask RunKeptAsync(Func<ValueTask> hooks)
    {
        if (IsEmpty)
        {
            return hooks();
        }

        var rows = new KeptRows(context, Tracker, log);
        return RunAsync(hooks, then: () =>
        {
            var addedByEarlierSteps = _steps.SelectMany(step => step.Undo.AddedEntries);
            _steps.Push((rows.UndoDependentsOf(addedByEarlierSteps), rows));
        });
    }

    /// <summary>What <see cref="UndoLast"/> would do. Only the guessing asks.</summary>
    public UndoPlan PlanLast() => _steps.Peek().Undo.Plan();

    /// <summary>Takes back the last step, and returns the plan that was applied.</summary>
    public UndoPlan UndoLast()
    {
        var (undo, listener) = _steps.Pop();
        var plan = undo.Plan();
        listener?.Undoing(plan);
        try
        {
            plan.Apply();
        }
        catch (Exception error)
        {
            history.NoteHalfUndone(plan.Entries, error);
            throw;
        }

        listener?.Undone();
        return plan;
    }

    /// <summary>Takes back every step, because the save has failed.</summary>
    public void UndoAll()
    {
        var undone = new List<EntityUndo>();
        while (!IsEmpty)
        {
            LogIfRefused(() => undone.AddRange(UndoLast().Changed));
        }

        history.Tokens.Add(undone);
        AllUndone?.Invoke();
        AllUndone = null;
    }

    private ContextSnapshot TakeSnapshot() =>
        new(context, Tracker, trustOriginalValues: context.ChangeTracker.AutoDetectChangesEnabled);

    private async ValueTask RunAsync(Func<ValueTask> hooks, Action then)
    {
        try
        {
            await hooks().ConfigureAwait(false);
        }
        catch
        {
            LogIfRefused(pending.DetectChanges);
            LogIfRefused(then);
            throw;
        }

        then();
    }

    // A hook may leave the context in a state that EF refuses, such as a changed key, and a handler of its events may
    // throw. That must not replace the error that failed the save.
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
