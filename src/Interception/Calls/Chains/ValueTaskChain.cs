using System.Diagnostics;
using System.Reflection;

namespace Interception;

/// <summary>The chain of a method that returns <see cref="ValueTask{T}"/>.</summary>
[StackTraceHidden]
internal sealed class ValueTaskChain<T>(CallPlan plan, MethodInfo method, Delegate body)
    : AsynchronousChain<T>(plan, method), IMethodChain<ValueTask<T>>
{
    private readonly Func<CallFrame, ValueTask<T>> _body = Bind<ValueTask<T>>(method, body);

    public ValueTask<T> Call(CallFrame frame)
    {
        if (Variables is not null)
        {
            return (ValueTask<T>)Enter(frame)!;
        }

        var pending = First.InvokeAsync(frame);
        return NeedsNoMending(pending.IsCompletedSuccessfully, frame)
            ? pending
            : (ValueTask<T>)EndAsTargetDid(pending.AsTask(), frame)!;
    }

    protected override ValueTask<T> Start(CallFrame frame) =>
        TryCall(_body, frame, out var task) is { } failure ? new(failure) : task;

    protected override object ToReturnValue(ref ValueTask<T> pending, CallFrame frame) => pending;
}

/// <summary>The chain of a method that returns <see cref="ValueTask"/>.</summary>
[StackTraceHidden]
internal sealed class ValueTaskChain(CallPlan plan, MethodInfo method, Delegate body)
    : AsynchronousChain<NoResult>(plan, method), IMethodChain<ValueTask>
{
    private readonly Func<CallFrame, ValueTask> _body = Bind<ValueTask>(method, body);

    public ValueTask Call(CallFrame frame)
    {
        if (Variables is not null)
        {
            return (ValueTask)Enter(frame)!;
        }

        var pending = First.InvokeAsync(frame);
        return NeedsNoMending(pending.IsCompletedSuccessfully, frame)
            ? new(pending.AsTask())
            : (ValueTask)EndAsTargetDid(pending.AsTask(), frame)!;
    }

    protected override ValueTask<NoResult> Start(CallFrame frame) =>
        TryCall(_body, frame, out var task) is { } failure ? new(failure) : WithoutResult(task);

    protected override object ToReturnValue(ref ValueTask<NoResult> pending, CallFrame frame) =>
        new ValueTask(pending.AsTask());
}
