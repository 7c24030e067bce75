namespace Interception;

/// <summary>One stream that a chain offers to its caller: one for each time that it proceeds.</summary>
/// <param name="source">The stream.</param>
/// <param name="context">The context to read it in, when the interceptors have changed the caller's.</param>
internal sealed class StreamPass(object source, PassContext? context)
{
    private readonly TaskCompletionSource<NoResult> _ended = new();

    public object Source => source;

    public PassContext? Context => context;

    /// <summary>What reading or disposing the stream threw.</summary>
    public Exception? Error { get; set; }

    public Task<NoResult> Ended => _ended.Task;

    /// <summary>Resumes the interceptor that is waiting for this pass.</summary>
    public void End()
    {
        if (Error is null)
        {
            _ended.SetResult(default);
        }
        else
        {
            _ended.SetException(Error);
        }
    }
}
