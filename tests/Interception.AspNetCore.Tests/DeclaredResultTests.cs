namespace Interception.AspNetCore.Tests;

public class DeclaredResultTests
{
    [Theory]
    [InlineData("/replies/guarded", 403)]
    [InlineData("/replies/piped", 400)]
    [InlineData("/replies/caught", 500)]
    public async Task Action_keeps_its_status_where_a_service_would_answer_with_a_failure(string path, int status)
    {
        await using var app = await new TestApp(typeof(RepliesController))
        {
            Rules = options => options.Results.Add<Reply>(
                reply => reply.Problem is not null, fromError: _ => new Reply("error"), fromRejection: _ => new Reply("refused")),
        }.StartAsync();

        Assert.Equal(status, (await app.GetAsync(path)).Status);
    }

    public sealed record Reply(string? Problem = null);

    [ApiController, Route("replies")]
    public class RepliesController : ControllerBase
    {
        [HttpGet("guarded"), UseGuard<KeyGuard>]
        public Reply Guarded() => new();

        [HttpGet("piped")]
        public Reply Piped([Pipe<Rejecting>] int count = 0) => new();

        [HttpGet("caught"), CatchError]
        public Reply Caught() => throw new IOException();
    }

    public sealed class Rejecting : IPipe<int>
    {
        public ValueTask<int> TransformAsync(int value, PipeContext context) => throw context.Reject("It is odd.");
    }
}
