using System.Diagnostics;
using System.Reflection;

namespace Interception;

/// <summary>The chain of a method that returns <see cref="IAsyncEnumerable{T}"/>.</summary>
[StackTraceHidden]
internal class AsyncStreamChain<TItem>(CallPlan plan, MethodInfo method, Delegate body)
    : StreamChain<IAsyncEnumerable<TItem>>(plan, method, body)
{
    public override object? Run(Link<NoResult> link, CallFrame frame) => new Stream(link, frame);

    private sealed class Stream(Link<NoResult> link, CallFrame frame) : IAsyncEnumerable<TItem>
    {
        public IAsyncEnumerator<TItem> GetAsyncEnumerator(CancellationToken cancellationToken = default) =>
            new AsyncStreamEnumerator<TItem>(link, frame, cancellationToken);
    }
}
