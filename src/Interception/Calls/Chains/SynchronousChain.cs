using System.Diagnostics;
using System.Reflection;

namespace Interception;

/// <summary>The chain of a method that returns a plain value, or nothing.</summary>
[StackTraceHidden]
internal sealed class SynchronousChain<T>(CallPlan plan, MethodInfo method, MethodInfo body) : MethodChain<T>(plan, method)
{
    private readonly Func<Frame, T> _body = Bind<T>(body);

    public override object? Enter(Frame frame)
    {
        frame.CallerThread = Thread.CurrentThread;
        try
        {
            return base.Enter(frame);
        }
        finally
        {
            frame.CallerThread = null;
        }
    }

    public override object? Run(Link<T> link, Frame frame)
    {
        var result = link.Invoke(frame);
        return typeof(T) == typeof(NoResult) ? NoResult.Boxed : result;
    }

    public override T Invoke(Frame frame)
    {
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

    private T CallInside(Frame frame)
    {
        using var scope = SelfCallScope.Enter(frame.Receiver);
        return _body(frame);
    }
}
