using System.Diagnostics;

namespace Interception;

/// <summary>
/// Stands before a step or the method, and notes in <see cref="InnerRuns"/> how it ends. A chain has these only inside
/// a step that asks for the call's outcome. A run that succeeds at once allocates nothing.
/// </summary>
[StackTraceHidden]
internal sealed class WatchingLink<T>(Link<T> watched, int depth) : Link<T>
{
    public Link<T> Watched => watched;

    public override T Invoke(CallFrame frame)
    {
        frame.NotesIfAny?.RunsIfAny?.Restart(depth);
        try
        {
            var result = watched.Invoke(frame);
            NoteSuccess(frame);
            return result;
        }
        catch (Exception error) when (NoteAndPassOn(frame, error))
        {
            throw new UnreachableException();
        }
    }

    protected override ValueTask<T> StartAsync(Invocation<T> call)
    {
        var frame = call.Frame;
        frame.NotesIfAny?.RunsIfAny?.Restart(depth);
        var pending = watched.InvokeAsync(frame);
        if (pending.IsCompletedSuccessfully)
        {
            NoteSuccess(frame);
            return pending;
        }

        var task = pending.AsTask();
        frame.Notes.Runs.AddTask(depth, task);
        return new(task);
    }

    private void NoteSuccess(CallFrame frame) => frame.NotesIfAny?.RunsIfAny?.AddTask(depth, Task.CompletedTask);

    // A filter sees the exception without throwing it a second time.
    private bool NoteAndPassOn(CallFrame frame, Exception error)
    {
        frame.Notes.Runs.AddError(depth, error);
        return false;
    }
}
