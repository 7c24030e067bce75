using Autofac.Builder;
using Autofac.Core;
using Autofac.Core.Lifetime;
using Autofac.Core.Registration;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Tests;

/// <summary>A factory that has made an unmarked object may make a marked one next.</summary>
public class ChangingFactoryTests
{
    private int _made;

    public interface IWorker
    {
        void Work();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_marked_object_is_intercepted_after_unmarked_ones(bool inChildScope)
    {
        using var container = Containers.Build(builder => builder.Register(_ => EveryThirdMarked()));
        container.Resolve<IWorker>();
        using var child = container.BeginLifetimeScope(builder => builder.RegisterInstance("own"));

        Work(inChildScope ? child : container, times: 8);

        Assert.Equal(["Work", "Work", "Work"], container.Notes());
    }

    [Fact]
    public void Threads_that_race_to_the_first_resolve_lose_no_marker()
    {
        using var container = Containers.Build(builder => builder.Register(_ => EveryThirdMarked()));

        Parallel.For(0, 300, _ => container.Resolve<IWorker>().Work());

        Assert.Equal(Enumerable.Repeat("Work", 100), container.Notes());
    }

    [Fact]
    public void Events_and_disposal_reach_every_object()
    {
        var activated = new List<Idler>();
        using (var container = Containers.Build(builder => builder.Register(_ => EveryThirdMarked()).OnActivated(made => activated.Add((Idler)made.Instance))))
        {
            Work(container, times: 6);
        }

        Assert.Equal(Enumerable.Repeat(1, 6), activated.Select(idler => idler.Disposals));
    }

    [Fact]
    public void Middleware_that_is_put_in_front_of_the_librarys_keeps_running()
    {
        var runs = 0;
        void PutFirst(object sender, IResolvePipelineBuilder pipeline) =>
            pipeline.Use(PipelinePhase.RegistrationPipelineStart, MiddlewareInsertionMode.StartOfPhase, (context, next) =>
            {
                runs++;
                next(context);
            });
        using var container = Containers.Build(builder => builder.Register(_ => EveryThirdMarked()).OnRegistered(made => made.ComponentRegistration.PipelineBuilding += PutFirst));

        Work(container, times: 6);

        Assert.Equal(6, runs);
        Assert.Equal(["Work", "Work"], container.Notes());
    }

    [Fact]
    public void A_registration_class_that_wraps_its_pipeline_keeps_it()
    {
        using var registration = new CountingRegistration(RegistrationBuilder.ForDelegate((_, _) => EveryThirdMarked()).ActivatorData.Activator);
        using var container = Containers.Build(builder => builder.RegisterComponent(registration));

        Work(container, times: 6);

        Assert.Equal(6, registration.Runs);
        Assert.Equal(["Work", "Work"], container.Notes());
    }

    private static void Work(ILifetimeScope scope, int times)
    {
        for (var i = 0; i < times; i++)
        {
            scope.Resolve<IWorker>().Work();
        }
    }

    private IWorker EveryThirdMarked() => Interlocked.Increment(ref _made) % 3 == 0 ? new Worker() : new Idler();

    public class Idler : IWorker, IDisposable
    {
        public int Disposals { get; private set; }

        public virtual void Work() => GC.KeepAlive(this);

        public void Dispose()
        {
            Disposals++;
            GC.SuppressFinalize(this);
        }
    }

    public class Worker : Idler
    {
        [Noted]
        public override void Work() => GC.KeepAlive(this);
    }

    private sealed class CountingRegistration(IInstanceActivator activator)
        : ComponentRegistration(
            Guid.NewGuid(), activator, CurrentScopeLifetime.Instance, InstanceSharing.None, InstanceOwnership.OwnedByLifetimeScope, [new TypedService(typeof(IWorker))], new Dictionary<string, object?>()),
        IResolvePipeline
    {
        private IResolvePipeline _inner;

        public int Runs { get; private set; }

        public void Invoke(ResolveRequestContext context)
        {
            Runs++;
            _inner.Invoke(context);
        }

        protected override IResolvePipeline BuildResolvePipeline(IComponentRegistryServices registryServices, IResolvePipelineBuilder pipelineBuilder)
        {
            _inner = base.BuildResolvePipeline(registryServices, pipelineBuilder);
            return this;
        }
    }
}
