using Interception.Resilience;
using Polly;

namespace Interception.Aspects.Tests.Resilience;

public abstract class DecoratorTests(ContainerKind kind) : WithRemote(kind)
{
    public interface IRates
    {
        [Retry(DelayMilliseconds = 0)]
        Task<int> GetAsync();

        [Resilience("remote")]
        int GetInPipeline();
    }

    [Fact]
    public async Task Marker_on_an_interface_does_not_multiply_through_a_decorator()
    {
        await using var app = Start();
        Remote.FailAlways();

        await Assert.ThrowsAsync<IOException>(app.Get<IRates>().GetAsync);
        Assert.Equal(4, Remote.Calls);
        Assert.Throws<IOException>(() => app.Get<IRates>().GetInPipeline());
        Assert.Equal(8, Remote.Calls);
    }

    [Fact]
    public async Task Error_of_the_decorator_itself_is_repeated()
    {
        await using var app = Start();
        var decorator = app.Get<IRates>();
        app.Get<Queue<Exception>>().Enqueue(new TimeoutException());

        Assert.Equal(1, await decorator.GetAsync());
    }

    private TestApp Start() => Start<Rates>(services => services
        .AddSingleton(new Queue<Exception>())
        .AddTransient<IRates, Decorator>()
        .AddResiliencePipeline("remote", pipeline => pipeline.AddRetry(new() { Delay = TimeSpan.Zero })));

    public class Rates(Remote remote) : IRates
    {
        public Task<int> GetAsync() => remote.CallAsync();

        public int GetInPipeline() => remote.Call();
    }

    public class Decorator(Rates inner, Queue<Exception> ownErrors) : IRates
    {
        Task<int> IRates.GetAsync() => ownErrors.TryDequeue(out var error) ? throw error : inner.GetAsync();

        public int GetInPipeline() => inner.GetInPipeline();
    }

    public sealed class OnAutofac() : DecoratorTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : DecoratorTests(ContainerKind.Microsoft);
}
