using System.Collections;
using System.Diagnostics;
using System.Reflection;

namespace Interception;

/// <summary>The chain of an iterator method.</summary>
[StackTraceHidden]
internal class IteratorChain<TItem>(CallPlan plan, MethodInfo method, Delegate body)
    : StreamChain<IEnumerable>(plan, method, body)
{
    public override object? Run(Link<NoResult> link, CallFrame frame) => Enumerate(link, frame);

    private static IEnumerable<TItem> Enumerate(Link<NoResult> link, CallFrame frame)
    {
        // One for the whole enumeration: an interceptor's await begins in the first wait, and ends in the last.
        var caller = new BlockingWait();
        var run = new StreamRun();
        try
        {
            var pass = caller.Wait(StartAsync, (run, link, frame));
            for (; pass is not null; pass = caller.Wait(static run => run.NextAsync(), run))
            {
                using var reader = new PassReader<TItem>(pass, caller);
                while (!run.Chain.IsCompleted && reader.MoveNext())
                {
                    yield return reader.Current;
                }
            }
        }
        finally
        {
            caller.Wait([StackTraceHidden] static (run) => run.EndAsync(), run);
        }
    }

    private static ValueTask<StreamPass?> StartAsync((StreamRun Run, Link<NoResult> Link, CallFrame Frame) call)
    {
        call.Run.Start(call.Link, call.Frame);
        return call.Run.NextAsync();
    }
}
