using System.Collections;
using System.Diagnostics;

namespace Interception;

/// <summary>
/// Reads one pass of an iterator on the caller's thread. Its errors go to the chain, not to the caller.
/// </summary>
[StackTraceHidden]
internal sealed class PassReader<TItem>(StreamPass pass, BlockingWait caller) : IDisposable
{
    private IEnumerator<TItem>? _source;

    public TItem Current { get; private set; } = default!;

    public bool MoveNext() => InContext([StackTraceHidden] static (reader) => reader.Move());

    public void Dispose()
    {
        InContext([StackTraceHidden] static (reader) => reader.DisposeSource());
        caller.Wait(End, pass);
    }

    private static ValueTask<NoResult> End(StreamPass ended)
    {
        ended.End();
        return default;
    }

    private bool Move()
    {
        _source ??= ((IEnumerable)pass.Source).Cast<TItem>().GetEnumerator();
        var moved = _source.MoveNext();
        Current = moved ? _source.Current : default!;
        return moved;
    }

    private bool DisposeSource()
    {
        _source?.Dispose();
        return true;
    }

    private bool InContext(Func<PassReader<TItem>, bool> action)
    {
        var context = pass.Context is null || ExecutionContext.IsFlowSuppressed() ? null : pass.Context;
        try
        {
            context?.Enter();
            return action(this);
        }
        catch (Exception error)
        {
            pass.Error = error;
            return false;
        }
        finally
        {
            context?.Leave();
        }
    }
}
