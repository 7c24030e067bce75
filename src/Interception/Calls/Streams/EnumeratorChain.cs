using System.Collections;
using System.Diagnostics;
using System.Reflection;

namespace Interception;

/// <summary>The chain of an iterator method that returns an enumerator, as <c>GetEnumerator</c> does.</summary>
[StackTraceHidden]
internal sealed class EnumeratorChain<TItem>(CallPlan plan, MethodInfo method, Delegate body)
    : IteratorChain<TItem>(plan, method, body)
{
    public override object? Run(Link<NoResult> link, CallFrame frame) =>
        ((IEnumerable<TItem>)base.Run(link, frame)!).GetEnumerator();

    public override ValueTask<NoResult> Adopt(object? returned, CallFrame frame) =>
        base.Adopt(returned is IEnumerator source ? Enumerate(source) : returned, frame);

    private static IEnumerable<TItem> Enumerate(IEnumerator source)
    {
        using (source as IDisposable)
        {
            while (source.MoveNext())
            {
                yield return (TItem)source.Current;
            }
        }
    }
}

/// <summary>The chain of an iterator method that returns an <see cref="IAsyncEnumerator{T}"/>.</summary>
[StackTraceHidden]
internal sealed class AsyncEnumeratorChain<TItem>(CallPlan plan, MethodInfo method, Delegate body)
    : AsyncStreamChain<TItem>(plan, method, body)
{
    public override object? Run(Link<NoResult> link, CallFrame frame) =>
        ((IAsyncEnumerable<TItem>)base.Run(link, frame)!).GetAsyncEnumerator();

    public override ValueTask<NoResult> Adopt(object? returned, CallFrame frame) =>
        base.Adopt(returned is IAsyncEnumerator<TItem> source ? new Once(source) : returned, frame);

    private sealed class Once(IAsyncEnumerator<TItem> source) : IAsyncEnumerable<TItem>
    {
        public IAsyncEnumerator<TItem> GetAsyncEnumerator(CancellationToken cancellationToken = default) => source;
    }
}
