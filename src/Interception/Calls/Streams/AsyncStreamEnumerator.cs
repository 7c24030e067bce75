using System.Diagnostics;

namespace Interception;

/// <summary>
/// What the caller of an asynchronous stream reads. An item that is ready at once comes straight from the pass; all
/// else goes through <see cref="Enumerate"/>, whose state machine would cost more than the item does.
/// </summary>
[StackTraceHidden]
internal sealed class AsyncStreamEnumerator<TItem> : IAsyncEnumerator<TItem>
{
    private readonly IAsyncEnumerator<bool> _moves;

    // Null unless a pass is being read.
    private AsyncPassReader<TItem>? _reader;
    private Task<bool>? _move;

    public AsyncStreamEnumerator(Link<NoResult> link, CallFrame frame, CancellationToken token) =>
        _moves = Enumerate(link, frame, token);

    public TItem Current => _reader is null ? default! : _reader.Current;

    public ValueTask<bool> MoveNextAsync()
    {
        if (_reader is null)
        {
            return _moves.MoveNextAsync();
        }

        // As after any other move, which is made by an async method, the caller keeps its own context.
        var caller = ExecutionContext.Capture();
        _move = _reader.MoveNext();
        if (caller is not null && ExecutionContext.Capture() != caller)
        {
            ExecutionContext.Restore(caller);
        }

        return _move is null ? new(true) : _moves.MoveNextAsync();
    }

    public ValueTask DisposeAsync() => _moves.DisposeAsync();

    // The awaits before a move keep the caller's context, so that the target is read where the caller would have read
    // it.
    private async IAsyncEnumerator<bool> Enumerate(Link<NoResult> link, CallFrame frame, CancellationToken token)
    {
        var run = new StreamRun();
        run.Start(link, frame);
        try
        {
            while (await run.NextAsync() is { } pass)
            {
                await using var reader = _reader = new AsyncPassReader<TItem>(pass, run.Chain, token);
                _move = reader.MoveNext();
                while (_move is null || await _move.ConfigureAwait(false))
                {
                    yield return true;
                }
            }
        }
        finally
        {
            _reader = null;
            await run.EndAsync().ConfigureAwait(false);
        }
    }
}
