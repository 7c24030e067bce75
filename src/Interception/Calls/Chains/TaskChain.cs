using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Interception;

/// <summary>The chain of a method that returns <see cref="Task{T}"/>.</summary>
[StackTraceHidden]
internal sealed class TaskChain<T>(CallPlan plan, MethodInfo method, Delegate body) : AsynchronousChain<T>(plan, method)
{
    private readonly Func<CallFrame, Task<T>?> _body = Bind<Task<T>?>(method, body);

    protected override ValueTask<T> Start(CallFrame frame)
    {
        if (TryCall(_body, frame, out var task) is { } failure)
        {
            return new(failure);
        }

        frame.ReturnedTask = task;
        return Note(task, frame) ? new(task) : default;
    }

    // A result that has come through unchanged goes back in the method's own task, where that can be told, and needs no
    // new one.
    protected override object ToReturnValue(ref ValueTask<T> pending, CallFrame frame)
    {
        pending = pending.Preserve();
        if (pending.IsCompletedSuccessfully
            && frame.ReturnedTask is Task<T> { IsCompletedSuccessfully: true } own
            && AreIdentical(own.Result, pending.Result))
        {
            return own;
        }

        return pending.AsTask();
    }

    // Equal is not enough: 1.0m and 1.00m are equal.
    private static bool AreIdentical(T a, T b) =>
        !typeof(T).IsValueType
            ? ReferenceEquals(a, b)
            : !RuntimeHelpers.IsReferenceOrContainsReferences<T>() && BytesOf(ref a).SequenceEqual(BytesOf(ref b));

    private static ReadOnlySpan<byte> BytesOf(ref T value) =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<T, byte>(ref value), Unsafe.SizeOf<T>());
}

/// <summary>The chain of a method that returns <see cref="Task"/>.</summary>
[StackTraceHidden]
internal sealed class TaskChain(CallPlan plan, MethodInfo method, Delegate body)
    : AsynchronousChain<NoResult>(plan, method)
{
    private readonly Func<CallFrame, Task?> _body = Bind<Task?>(method, body);

    protected override ValueTask<NoResult> Start(CallFrame frame) =>
        TryCall(_body, frame, out var task) is { } failure ? new(failure)
        : Note(task, frame) ? WithoutResult(new ValueTask(task))
        : default;

    protected override object ToReturnValue(ref ValueTask<NoResult> pending, CallFrame frame) => pending.AsTask();
}
