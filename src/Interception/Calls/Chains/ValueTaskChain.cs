using System.Diagnostics;
using System.Reflection;

namespace Interception;

/// <summary>The chain of a method that returns <see cref="ValueTask{T}"/>.</summary>
[StackTraceHidden]
internal sealed class ValueTaskChain<T>(CallPlan plan, MethodInfo method, MethodInfo body) : AsynchronousChain<T>(plan, method)
{
    private readonly Func<Frame, ValueTask<T>> _body = Bind<ValueTask<T>>(body);

    protected override ValueTask<T> Start(Frame frame) => TryCall(_body, frame, out var task) is { } failure ? new(failure) : task;

    protected override object ToReturnValue(ref ValueTask<T> pending, Frame frame) => pending;
}

/// <summary>The chain of a method that returns <see cref="ValueTask"/>.</summary>
[StackTraceHidden]
internal sealed class ValueTaskChain(CallPlan plan, MethodInfo method, MethodInfo body) : AsynchronousChain<NoResult>(plan, method)
{
    private readonly Func<Frame, ValueTask> _body = Bind<ValueTask>(body);

    protected override ValueTask<NoResult> Start(Frame frame) => TryCall(_body, frame, out var task) is { } failure ? new(failure) : WithoutResult(task);

    protected override object ToReturnValue(ref ValueTask<NoResult> pending, Frame frame) => new ValueTask(pending.AsTask());
}
