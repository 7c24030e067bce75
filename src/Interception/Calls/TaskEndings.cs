using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// Looks at how a task ended without rethrowing. An <c>await</c> that throws is slow, drops all errors but the first,
/// and adds a frame that <see cref="StackTraceHiddenAttribute"/> cannot hide. So the library's async methods wait with
/// <see cref="Ended"/>, return the task itself, and are unwrapped.
/// </summary>
[StackTraceHidden]
internal static class TaskEndings
{
    public static ConfiguredTaskAwaitable Ended(this Task task) =>
        task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>What awaiting the completed task would throw, or null.</summary>
    public static Exception? Error(this Task task)
    {
        if (!task.IsCanceled)
        {
            return task.Exception?.InnerException;
        }

        try
        {
            task.GetAwaiter().GetResult();
            throw new UnreachableException();
        }
        catch (OperationCanceledException cancellation)
        {
            return cancellation;
        }
    }

    /// <summary>
    /// A task that ends as an async method would that threw <paramref name="error"/>: cancellation stays cancellation.
    /// </summary>
    public static Task<T> Failed<T>(Exception error)
    {
        var builder = AsyncTaskMethodBuilder<T>.Create();
        builder.SetException(error);
        return builder.Task;
    }

    /// <summary>A task that ends as the completed <paramref name="task"/> did, with the default for a result.</summary>
    public static Task<T> As<T>(this Task task)
    {
        if (task.Exception is not { } errors)
        {
            return task.Error() is { } cancellation ? Failed<T>(cancellation) : Task.FromResult<T>(default!);
        }

        var copy = new TaskCompletionSource<T>();
        copy.SetException(errors.InnerExceptions);
        return copy.Task;
    }
}
