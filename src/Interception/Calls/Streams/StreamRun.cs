using System.Diagnostics;
using System.Threading.Channels;

namespace Interception;

/// <summary>
/// One enumeration of an intercepted stream. Each time the chain reaches the method, the stream that it returns is
/// queued as a <see cref="StreamPass"/>. The caller reads the passes in turn, and the end of each resumes the chain.
/// </summary>
[StackTraceHidden]
internal sealed class StreamRun
{
    private readonly Channel<StreamPass> _passes = Channel.CreateUnbounded<StreamPass>();
    private ExecutionContext? _callerContext;

    /// <summary>Completes when the outermost interceptor returns.</summary>
    public Task<NoResult> Chain { get; private set; } = Task.FromResult(default(NoResult));

    /// <summary>
    /// Starts the chain on a copy of the arguments, so that a second enumeration finds them unchanged.
    /// </summary>
    public void Start(Link<NoResult> link, CallFrame frame)
    {
        _callerContext = ExecutionContext.Capture();
        Chain = link.InvokeAsync(frame.CopyFor(this)).AsTask();
        Chain.ContinueWith(
            _ => _passes.Writer.TryComplete(),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
    }

    /// <summary>
    /// Offers a stream to the caller. Completes when it has been read, or at once if the caller has left.
    /// </summary>
    public ValueTask<NoResult> Play(object source)
    {
        var context = ExecutionContext.Capture();
        var pass = new StreamPass(
            source, context is null || context == _callerContext ? null : new(_callerContext, context));
        return _passes.Writer.TryWrite(pass) ? new ValueTask<NoResult>(pass.Ended) : default;
    }

    /// <summary>The next stream to read, or null when the chain is done.</summary>
    public async ValueTask<StreamPass?> NextAsync() =>
        await _passes.Reader.WaitToReadAsync().ConfigureAwait(false)
        && !Chain.IsCompleted
        && _passes.Reader.TryRead(out var pass)
            ? pass
            : null;

    /// <summary>Lets the chain finish, and ends as it does.</summary>
    public ValueTask<NoResult> EndAsync()
    {
        _passes.Writer.TryComplete();
        while (_passes.Reader.TryRead(out var unread))
        {
            unread.End();
        }

        return new ValueTask<NoResult>(Chain);
    }
}
