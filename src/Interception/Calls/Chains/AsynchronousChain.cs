using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception;

/// <summary>What the chains of the four task types share.</summary>
[StackTraceHidden]
internal abstract class AsynchronousChain<T>(CallPlan plan, MethodInfo method) : DeferredChain<T>(plan, method)
{
    public sealed override object? Run(Link<T> link, CallFrame frame)
    {
        var pending = link.InvokeAsync(frame);
        return NeedsNoMending(pending.IsCompletedSuccessfully, frame)
            ? ToReturnValue(ref pending, frame)
            : EndAsTargetDid(pending.AsTask(), frame);
    }

    public sealed override ValueTask<T> Adopt(object? returned, CallFrame frame) => returned switch
    {
        Task<T> task => new ValueTask<T>(task),
        ValueTask<T> task => task,
        Task task when typeof(T) == typeof(NoResult) => WithoutResult(new ValueTask(task)),
        ValueTask task when typeof(T) == typeof(NoResult) => WithoutResult(task),
        _ => base.Adopt(returned, frame),
    };

    // By reference, since copying a task that has just come back in registers stalls the processor.
    protected abstract object ToReturnValue(ref ValueTask<T> pending, CallFrame frame);

    /// <summary>Whether the steps' task is all that the caller is to see.</summary>
    protected bool NeedsNoMending(bool hasSucceeded, CallFrame frame) =>
        IsAsyncMethod || (hasSucceeded && frame.NotesIfAny is null);

    /// <summary>
    /// Notes what is unusual about the task that the method returned, and tells whether there is one.
    /// </summary>
    protected bool Note([NotNullWhen(true)] Task? task, CallFrame frame)
    {
        if (task is null)
        {
            frame.Notes.ReturnedNull = true;
        }
        else if (!IsAsyncMethod && !task.IsCompletedSuccessfully)
        {
            frame.Notes.UnfinishedTask = task;
        }

        return task is not null;
    }

    protected static ValueTask<T> WithoutResult(ValueTask task)
    {
        if (!task.IsCompletedSuccessfully)
        {
            return new ValueTask<T>(ConvertAsync(task.AsTask()).Unwrap());
        }

        task.GetAwaiter().GetResult();
        return default;
    }

    // What the target did before it returned reaches the caller as it would without interceptors.
    protected object? EndAsTargetDid(Task<T> task, CallFrame frame)
    {
        var notes = frame.NotesIfAny;
        notes?.ReplayContextChanges();
        if (notes?.ThrownEarly is { } early && task.IsCompleted && task.Error() == early)
        {
            task.GetAwaiter().GetResult();
        }

        var isDefault = task.IsCompletedSuccessfully && EqualityComparer<T>.Default.Equals(task.Result, default);
        if (notes is { ReturnedNull: true } && isDefault)
        {
            return null;
        }

        var lostNoError = task.IsCompletedSuccessfully || task == notes?.UnfinishedTask;
        var restored = new ValueTask<T>(lostNoError ? task : RestoreErrorsAsync(task, frame).Unwrap());
        return ToReturnValue(ref restored, frame);
    }

    private static async Task<Task<T>> ConvertAsync(Task task)
    {
        await task.Ended();
        return task.As<T>();
    }

    // An interceptor's await passes on only the first of a task's errors.
    private static async Task<Task<T>> RestoreErrorsAsync(Task<T> task, CallFrame frame)
    {
        await task.Ended();
        return task.IsFaulted
            && frame.NotesIfAny?.UnfinishedTask is { Exception.InnerExceptions: [var first, _, ..] } original
            && task.Error() == first
            ? original.As<T>()
            : task;
    }
}
