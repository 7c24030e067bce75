using System.Diagnostics;

namespace Interception;

/// <summary>
/// Stands before a step that acts only at the object's boundary, and takes the object's calls on itself past it.
/// </summary>
[StackTraceHidden]
internal sealed class BoundaryLink<T>(Link<T> step, Link<T> next) : Link<T>
{
    public override T Invoke(CallFrame frame) => LinkFor(frame).Invoke(frame);

    protected override ValueTask<T> StartAsync(Invocation<T> call) => LinkFor(call.Frame).InvokeAsync(call.Frame);

    private Link<T> LinkFor(CallFrame frame) => SelfCallScope.IsInside(frame.Receiver) ? next : step;
}
