using System.Diagnostics;
using System.Reflection;

namespace Interception;

/// <summary>The chain of a method that returns a plain value, or nothing.</summary>
[StackTraceHidden]
internal sealed class SynchronousChain<T>(CallPlan plan, MethodInfo method, Delegate body) : MethodChain<T>(plan, method), IMethodChain<T>
{
    private readonly Func<CallFrame, T> _body = Bind<T>(method, body);

    public override object? Enter(CallFrame frame) => Boxed(Call(frame));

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

    // The usual case is written out again, which saves two calls.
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
            return new(Outcome.Failed<T>(error));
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
