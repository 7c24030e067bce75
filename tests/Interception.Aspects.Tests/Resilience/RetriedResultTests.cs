using System.ComponentModel.DataAnnotations;
using Interception.Aspects.Tests.Outcomes;
using Interception.Resilience;
using Polly;

namespace Interception.Aspects.Tests.Resilience;

public abstract class RetriedResultTests(ContainerKind kind) : WithRemote(kind)
{
    [Theory]
    [InlineData(Reply.Busy, 4)]
    [InlineData("not found", 1)]
    [InlineData(null, 1)]
    public async Task Only_a_transient_failure_is_repeated_and_the_caller_gets_the_last(string? problem, int attempts)
    {
        await using var app = Start<Client>(configure: Reply.Declare);

        Assert.Equal(problem, (await app.Get<Client>().EchoAsync(problem)).Problem);
        Assert.Equal(attempts, Remote.Calls);
        Assert.Equal(attempts - 1, app.Logs.Length);
    }

    [Fact]
    public async Task Without_isTransient_no_result_is_repeated()
    {
        await using var app = Start<Client>(configure: options => options.Results.Add<Reply>(reply => reply.Problem is not null));

        await app.Get<Client>().EchoAsync(Reply.Busy);

        Assert.Equal(1, Remote.Calls);
    }

    [Fact]
    public async Task Judgement_that_throws_reaches_the_caller_and_repeats_nothing()
    {
        await using var app = Start<Client>(configure: options => options.Results.Add<Reply>(_ => throw new IOException(), _ => true));

        await Assert.ThrowsAsync<IOException>(() => app.Get<Client>().EchoAsync(null));

        Assert.Equal(1, Remote.Calls);
    }

    [Fact]
    public async Task Attempts_do_not_multiply_through_a_self_call()
    {
        await using var app = Start<Client>(configure: Reply.Declare);

        Assert.Equal(Reply.Busy, (await app.Get<Client>().OuterAsync()).Problem);
        Assert.Equal(4, Remote.Calls);
    }

    [Fact]
    public async Task Error_that_an_inner_marker_has_turned_into_a_transient_failure_is_repeated()
    {
        await using var app = Start<Client>(configure: Reply.Declare);
        Remote.FailFirst(2);

        Assert.Null(app.Get<Client>().Caught().Problem);
        Assert.Equal(3, Remote.Calls);
    }

    [Fact]
    public async Task Recovered_call_and_rejected_argument_are_returned_at_once()
    {
        await using var app = Start<Client>(configure: Reply.Declare);
        Remote.FailAlways();

        Assert.Null(app.Get<Client>().Swallowed());
        Assert.Equal(nameof(ArgumentRejectedException), app.Get<Client>().Validated(0).Problem);
        Assert.Equal(["Swallowed", "Validated"], app.Notes);
    }

    [Fact]
    public async Task Pollys_telemetry_does_not_get_the_failure_itself()
    {
        await using var app = Start<Client>(services => services.AddResiliencePipelineRegistry<string>(), Reply.Declare);

        await app.Get<Client>().EchoAsync(Reply.Busy);

        Assert.Equal(3, app.Logs.Count(entry => entry.Message.Contains("'OnRetry'")));
        Assert.DoesNotContain(app.Logs, entry => entry.Message.Contains(Reply.Busy));
    }

    [Retry(DelayMilliseconds = 0)]
    public class Client(Remote remote)
    {
        public async Task<Reply> EchoAsync(string? problem)
        {
            await remote.CallAsync();
            return new(problem);
        }

        public async Task<Reply> OuterAsync() => await EchoAsync(Reply.Busy) with { };

        [CatchError(Order = 0)]
        public Reply Caught() => new(remote.Call() > 0 ? null : "");

        [Noted(Order = -1), Swallow]
        public Reply Swallowed() => new($"{remote.Call()}");

        [Noted, Validate]
        public Reply Validated([Range(1, 9)] int count) => new();
    }

    public sealed class OnAutofac() : RetriedResultTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : RetriedResultTests(ContainerKind.Microsoft);
}
