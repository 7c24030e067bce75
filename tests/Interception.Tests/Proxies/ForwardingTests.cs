using Microsoft.Extensions.Hosting;

namespace Interception.Tests;

public class ForwardingTests
{
    public interface ICounter
    {
        event Action? Counted;

        int Count { get; }

        ICounter Increment();
    }

    public interface IOther
    {
        int Measure(ReadOnlySpan<char> text);
    }

    [Fact]
    public void Properties_events_and_unexposed_interfaces_reach_the_real_object()
    {
        var real = new Counter();
        using var container = Containers.Build(builder => builder.RegisterInstance(real).As<ICounter>());
        var service = container.Resolve<ICounter>();
        var raised = 0;
        service.Counted += () => raised++;

        service.Increment();

        Assert.Equal((1, 1, 1, 2), (real.Count, service.Count, raised, ((IOther)service).Measure("ab")));
    }

    [Fact]
    public void A_method_that_returns_this_returns_the_proxy()
    {
        using var container = Containers.Build(builder => builder.RegisterType<Counter>().As<ICounter>());

        container.Resolve<ICounter>().Increment().Increment();

        Assert.Equal(["Increment", "Increment"], container.Notes());
    }

    [Fact]
    public void Equality_and_text_are_the_real_objects()
    {
        var real = new Counter();
        using var container = Containers.Build(builder => builder.RegisterInstance(real).As<ICounter>());
        var service = container.Resolve<ICounter>();

        Assert.Equal((true, true, real.GetHashCode(), "counter"), (service.Equals(service), service.Equals(real), service.GetHashCode(), service.ToString()));
    }

    [Fact]
    public void Exposed_as_the_class_it_runs_no_second_constructor_or_finalizer()
    {
        ResolveAndDrop();
        GC.Collect();
        GC.WaitForPendingFinalizers();

        Assert.Equal((1, 0), (Finalizable.Constructed, Finalizable.EmptyFinalized));
    }

    [Fact]
    public async Task A_closed_worker_is_still_a_BackgroundService_whose_failure_the_host_can_see()
    {
        using var container = Containers.Build(builder => builder.RegisterType<FailingWorker>().As<IHostedService>());
        var worker = Assert.IsType<BackgroundService>(container.Resolve<IHostedService>(), exactMatch: false);

        await worker.StartAsync(default);

        await Assert.ThrowsAsync<IOException>(() => worker.ExecuteTask);
        await worker.StopAsync(default);
        Assert.Equal(["StopAsync"], container.Notes());
    }

    [Fact]
    public void A_marker_on_Dispose_is_refused_since_the_container_disposes_the_real_object() =>
        Assert.Contains("disposes the object behind it", Assert.Single(Containers.Problems(builder => builder.Register(_ => new MarkedDisposal()).As<IDisposable>())).Cause);

    [Fact]
    public void So_it_is_if_a_release_handler_gets_the_real_object() =>
        Assert.Equal("INT010", Assert.Single(Containers.Problems(builder => builder.Register(_ => new MarkedDisposal()).As<IDisposable>().OnRelease(real => real.Dispose()))).Id);

    [Fact]
    public void It_holds_if_disposal_is_left_to_the_caller()
    {
        using var container = Containers.Build(builder => builder.Register(_ => new MarkedDisposal()).As<IDisposable>().ExternallyOwned());

        container.Resolve<IDisposable>().Dispose();

        Assert.Equal(["Dispose"], container.Notes());
    }

    private static void ResolveAndDrop()
    {
        using var container = Containers.Build(builder => builder.Register(_ => new Finalizable()));

        Assert.Equal("state", container.Resolve<Finalizable>().Read());
        Assert.Equal(["Read"], container.Notes());
    }

    public sealed class Counter : ICounter, IOther
    {
        public event Action? Counted;

        public int Count { get; private set; }

        [Noted]
        public ICounter Increment()
        {
            Count++;
            Counted?.Invoke();
            return this;
        }

        public int Measure(ReadOnlySpan<char> text) => text.Length;

        public override string ToString() => "counter";
    }

    [Noted]
    public sealed class FailingWorker : BackgroundService
    {
        public override Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.FromException(new IOException());
    }

    public sealed class MarkedDisposal : IDisposable
    {
        [Noted]
        public void Dispose() => GC.KeepAlive(this);
    }

    [Noted]
    public class Finalizable
    {
        private readonly string _state = "state";

        public Finalizable() => Constructed++;

        ~Finalizable() => EmptyFinalized += _state is null ? 1 : 0;

        public static int Constructed { get; private set; }

        public static int EmptyFinalized { get; private set; }

        public virtual string Read() => _state;
    }
}
