using System.Diagnostics;

namespace Interception;

/// <summary>Reads one pass of an asynchronous stream. Its errors go to the chain, not to the caller.</summary>
/// <param name="pass">What to read.</param>
/// <param name="chain">Completes early when an interceptor stops waiting, as a time-out does.</param>
/// <param name="token">The caller's token, from <c>WithCancellation</c>.</param>
[StackTraceHidden]
internal sealed class AsyncPassReader<TItem>(StreamPass pass, Task chain, CancellationToken token) : IAsyncDisposable
{
    private static readonly Task<bool> NoMore = Task.FromResult(false);

    private IAsyncEnumerator<TItem>? _source;
    private Task? _abandonedMove;

    public TItem Current { get; private set; } = default!;

    /// <summary>
    /// Null if the next item is there at once. Otherwise a task that tells whether there is one, and never fails.
    /// </summary>
    public Task<bool>? MoveNext() => chain.IsCompleted ? NoMore : pass.Context is null ? Move() : MoveInContext();

    // An enumerator must not be disposed while it is moving, and the caller is not to wait for one that was given up.
    public ValueTask DisposeAsync()
    {
        var ended = EndAsync();
        return _abandonedMove is null ? new ValueTask(ended) : default;
    }

    private Task<bool>? MoveInContext() =>
        MoveInContextAsync() is var move && move is { IsCompleted: true, Result: true } ? null : move;

    private async Task<bool> MoveInContextAsync()
    {
        EnterContext();
        return Move() is not { } move || await move.ConfigureAwait(false);
    }

    private Task<bool>? Move()
    {
        try
        {
            _source ??= ((IAsyncEnumerable<TItem>)pass.Source).GetAsyncEnumerator(token);
            var move = _source.MoveNextAsync();
            return !move.IsCompletedSuccessfully ? WaitAsync(move.AsTask()) : Take(move.Result) ? null : NoMore;
        }
        catch (Exception error)
        {
            pass.Error = error;
            return NoMore;
        }
    }

    private async Task<bool> WaitAsync(Task<bool> move)
    {
        await Task.WhenAny(move, chain).ConfigureAwait(false);
        _abandonedMove = move.IsCompleted ? null : move;
        try
        {
            return _abandonedMove is null && (pass.Error = move.Error()) is null && Take(move.Result);
        }
        catch (Exception error)
        {
            pass.Error = error;
            return false;
        }
    }

    private bool Take(bool moved)
    {
        Current = moved ? _source!.Current : default!;
        return moved;
    }

    private async Task EndAsync()
    {
        try
        {
            EnterContext();
            await (_abandonedMove ?? Task.CompletedTask).Ended();
            if (_source is not null)
            {
                await _source.DisposeAsync().ConfigureAwait(false);
            }
        }
        catch (Exception error)
        {
            pass.Error = error;
        }

        pass.End();
    }

    // Only called from async methods, which put their caller's context back when they return.
    private void EnterContext() => pass.Context?.Enter();
}
