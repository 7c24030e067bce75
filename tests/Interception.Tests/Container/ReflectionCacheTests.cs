using Autofac.Core;

namespace Interception.Tests;

/// <summary>Autofac says that its caches may be cleared at any time.</summary>
[Collection(nameof(Alone))]
public class ReflectionCacheTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Private_setters_are_injected_once_before_and_after_a_clear(bool allowsCycles)
    {
        using var container = Build(allowsCycles);
        var before = container.Resolve<Service>();

        ReflectionCacheSet.Shared.Clear();

        Assert.Equal((3, 3), (before.Injections(), container.Resolve<Service>().Injections()));
        Assert.Equal(["Injections", "Injections"], container.Notes());
    }

    [Fact]
    public void So_they_are_when_the_application_asks_for_it_by_hand()
    {
        using var container = Containers.With<Service>();
        container.Resolve<Service>();
        ReflectionCacheSet.Shared.Clear();

        var service = container.InjectProperties(container.Resolve<Service>(), new DelegatePropertySelector((_, _) => true));

        Assert.Equal(3, service.Injections());
    }

    [Fact]
    public void A_private_setter_can_close_a_cycle()
    {
        using var container = Containers.Build(builder => builder.RegisterType<Peer>().SingleInstance().PropertiesAutowired(new DelegatePropertySelector((_, _) => true), true));
        var peer = container.Resolve<Peer>();

        Assert.Same(peer, peer.Read());
    }

    [Fact]
    public async Task Containers_build_and_resolve_while_another_thread_clears()
    {
        using var stop = new CancellationTokenSource();
        var clearing = Task.Run(() =>
        {
            while (!stop.IsCancellationRequested)
            {
                ReflectionCacheSet.Shared.Clear();
            }
        });
        try
        {
            for (var i = 0; i < 300; i++)
            {
                using var container = Build(allowsCycles: false);
                Assert.Equal(3, container.Resolve<Service>().Injections());
                Assert.Equal(["Injections"], container.Notes());
            }
        }
        finally
        {
            await stop.CancelAsync();
            await clearing;
        }
    }

    [Fact]
    public void A_constructor_that_injects_its_own_properties_reaches_a_private_setter_the_first_time()
    {
        using var container = Containers.With<SelfInjecting>();

        Assert.NotNull(container.Resolve<SelfInjecting>().Read());
    }

    private static IContainer Build(bool allowsCycles) =>
        Containers.Build(builder => builder.RegisterType<Service>().PropertiesAutowired(new DelegatePropertySelector((_, _) => true), allowsCycles));

    [Noted]
    public class Service
    {
        private int _injections;

        public Journal Public { get => null; set => _injections++; }

        public Journal PrivateSetter { get => null; private set => _injections++; }

        private Journal Private { get => null; set => _injections++; }

        public virtual int Injections() => _injections;
    }

    [Noted]
    public class SelfInjecting
    {
        public SelfInjecting(IComponentContext context) => context.InjectProperties(this, new DelegatePropertySelector((_, _) => true));

        private Journal Private { get; set; }

        public virtual Journal Read() => Private;
    }

    [Noted]
    public class Peer
    {
        private Peer Other { get; set; }

        public virtual Peer Read() => Other;
    }
}
