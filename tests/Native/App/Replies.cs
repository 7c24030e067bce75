using Interception.Resilience;

namespace Native;

public interface IReply
{
    string Problem { get; }
}

public readonly record struct Reply<T>(T Value, string Problem) : IReply;

public sealed record WideReply(string Problem) : IReply
{
    public static implicit operator WideReply(Reply<int> reply) => new(reply.Problem);
}

public sealed class Replies
{
    [Log]
    public Reply<int> Echo(Reply<int> reply) => reply;

    [Log, CatchError(Order = 0)]
    public int Swallowed() => throw new IOException();

    [Retry(DelayMilliseconds = 0)]
    public Task<Reply<int>> NextAsync(Queue<Reply<int>> replies) => Task.FromResult(replies.Dequeue());

    [CatchError]
    public Task<Reply<int>> FailAsync() => Task.FromException<Reply<int>>(new IOException());

    [UseGuard<OnlyAnn>]
    public Reply<int> Open(string user) => new(1, null);

    [CatchError]
    public WideReply NeedsConversion() => throw new IOException();
}
