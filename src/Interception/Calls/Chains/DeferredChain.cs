using System.Diagnostics;
using System.Reflection;

namespace Interception;

/// <summary>The chain of a method whose work goes on after it has returned: a task or a stream.</summary>
[StackTraceHidden]
internal abstract class DeferredChain<T>(CallPlan plan, MethodInfo method) : MethodChain<T>(plan, method)
{
    /// <summary>
    /// Whether the method is <c>async</c>, and so cannot throw early, return null or change its caller's context.
    /// </summary>
    protected bool IsAsyncMethod { get; } = MethodShapes.IsAsync(method);

    public sealed override T Invoke(CallFrame frame) => InvokeBlocking(frame, Shape);

    protected sealed override ValueTask<T> StartAsync(Invocation<T> call)
    {
        var frame = call.Frame;
        if (IsAsyncMethod && !Plan.TracksSelfCalls)
        {
            return Start(frame);
        }

        var before = ExecutionContext.Capture();
        var pending = Plan.TracksSelfCalls ? StartInside(frame) : Start(frame);
        frame.NoteContextChange(before);
        return pending;
    }

    /// <summary>Calls the method by <see cref="TryCall"/>, and turns what it returns into the steps' result.</summary>
    protected abstract ValueTask<T> Start(CallFrame frame);

    /// <summary>Gives what the method returns, or a failed task for what it throws.</summary>
    protected static Task<T>? TryCall<TReturn>(Func<CallFrame, TReturn> body, CallFrame frame, out TReturn returned)
    {
        try
        {
            returned = body(frame);
            return null;
        }
        catch (Exception error)
        {
            returned = default!;
            frame.Notes.ThrownEarly = error;
            return TaskEndings.Failed<T>(error);
        }
    }

    private static async Task<Task<T>> CloseWhenDoneAsync(Task<T> task, SelfCallScope scope)
    {
        await task.Ended();
        scope.Close();
        return task;
    }

    private ValueTask<T> StartInside(CallFrame frame)
    {
        var scope = SelfCallScope.Enter(frame.Receiver);
        var pending = Start(frame);
        scope.Leave();
        if (!pending.IsCompleted)
        {
            return new ValueTask<T>(CloseWhenDoneAsync(pending.AsTask(), scope).Unwrap());
        }

        scope.Close();
        return pending;
    }
}
