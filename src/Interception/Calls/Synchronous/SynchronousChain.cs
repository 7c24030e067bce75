using System.Diagnostics;
using System.Reflection;

namespace Interception;

/// <summary>
/// The chain of a method that returns a plain value, or nothing. Its interceptors may be asynchronous, and the method
/// still runs on its caller's thread, which may hold a lock or a transaction. With one interceptor that awaits before
/// and after it proceeds:
/// <code>
/// The caller's thread                              A pool thread
///
/// Call notes the thread in the frame
/// the interceptor runs up to its first await
/// CallersThread.WaitFor blocks, in
///   CallerInbox.RunUntil                           the interceptor goes on, and calls ProceedAsync
///                                                  CallersThread sees the wrong thread,
///                                                    and posts the rest to the inbox
///   wakes, and runs the method
///   and the interceptor up to its next await
///   blocks again                                   the interceptor goes on, and returns
///   wakes with the result
/// the method's AsyncLocal values are set again
/// Call returns
/// </code>
/// </summary>
/// <remarks>
/// Six cases differ from the sketch:
/// <list type="bullet">
/// <item>Every await has finished already, as is usual. Then nothing blocks, and no inbox is made.</item>
/// <item>
/// Every interceptor has a synchronous path of its own (<see cref="MethodChain{T}.AwaitsNothing"/>). Then they are
/// plain calls.
/// </item>
/// <item>
/// The caller has a synchronization context or a scheduler, which an await would come back to while the caller blocks
/// it. <see cref="BlockingWait"/> puts a stand-in in its place that leads to the inbox, and gives the method the real
/// one.
/// </item>
/// <item>
/// An interceptor moves the call on purpose, as with <c>Task.Run</c>. <see cref="CallersThread"/> then leaves it there.
/// </item>
/// <item>
/// An interceptor blocks the caller's thread in a wait of its own. <see cref="CallerInbox"/> then runs the rest
/// elsewhere.
/// </item>
/// <item>
/// An interceptor returns without waiting for the rest, so the caller has left. <see cref="CallerInbox"/> runs the rest
/// on the pool.
/// </item>
/// </list>
/// </remarks>
[StackTraceHidden]
internal sealed class SynchronousChain<T>(CallPlan plan, MethodInfo method, Delegate body)
    : MethodChain<T>(plan, method), IMethodChain<T>
{
    private readonly Func<CallFrame, T> _body = Bind<T>(method, body);

    public override object? Enter(CallFrame frame) => Boxed(Call(frame));

    /// <summary>The start of the chain, on the caller's thread.</summary>
    public T Call(CallFrame frame)
    {
        if (AwaitsNothing)
        {
            return First.Invoke(frame);
        }

        frame.CallerThread = Thread.CurrentThread;
        try
        {
            return First.Invoke(frame);
        }
        finally
        {
            frame.CallerThread = null;
            Variables?.GiveBack(frame);
        }
    }

    public override object? Run(Link<T> link, CallFrame frame) => Boxed(link.Invoke(frame));

    /// <summary>The end of the chain: runs the method itself.</summary>
    public override T Invoke(CallFrame frame)
    {
        if (AwaitsNothing && frame.NotesIfAny is null && !Plan.TracksSelfCalls)
        {
            return _body(frame);
        }

        var before = ExecutionContext.Capture();
        var notes = frame.NotesIfAny is { } found && frame.IsOnCallersThread ? found : null;
        notes?.IsCallerInMethod = true;
        try
        {
            return Plan.TracksSelfCalls ? CallInside(frame) : _body(frame);
        }
        finally
        {
            notes?.IsCallerInMethod = false;
            frame.NoteContextChange(before);
        }
    }

    // This does what InvokeAsTask and Invoke would do for a call that has no notes, which saves two calls on the usual
    // path.
    protected override ValueTask<T> StartAsync(Invocation<T> call)
    {
        var frame = call.Frame;
        if (Plan.TracksSelfCalls || frame.NotesIfAny is not null)
        {
            return InvokeAsTask(frame);
        }

        var before = ExecutionContext.Capture();
        T result;
        try
        {
            result = _body(frame);
        }
        catch (Exception error)
        {
            frame.NoteContextChange(before);
            return new(TaskEndings.Failed<T>(error));
        }

        frame.NoteContextChange(before);
        return new(result);
    }

    private static object? Boxed(T result) => typeof(T) == typeof(NoResult) ? NoResult.Boxed : result;

    private T CallInside(CallFrame frame)
    {
        using var scope = SelfCallScope.Enter(frame.Receiver);
        return _body(frame);
    }
}
