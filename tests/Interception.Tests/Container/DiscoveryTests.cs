namespace Interception.Tests;

public class DiscoveryTests
{
    public interface IJob
    {
        string Run(string input, int times = 1);
    }

    public interface ITopic
    {
        string Topic { get; }
    }

    [Fact]
    public void Providers_of_every_kind_are_listed_once_and_none_is_constructed()
    {
        using var container = Containers.Build(builder =>
        {
            builder.RegisterType<Job>().AsSelf().As<IJob>().InstancePerLifetimeScope();
            builder.Register(context => new Job(context.Resolve<Journal>())).Named<Job>("made").SingleInstance();
            builder.Register<IJob>(context => new Job(context.Resolve<Journal>()));
            builder.RegisterInstance(new Job(new Journal())).As<IJob>();
            builder.RegisterGeneric(typeof(Generic<>));
        });

        var found = container.Resolve<IDiscoveryService>().Providers.Where(provider => provider.Type.DeclaringType == typeof(DiscoveryTests));

        Assert.Equal(
            ["Job Type Scoped Job+IJob", "Job Factory Singleton Job", "IJob Factory Transient IJob", "Job Instance Singleton IJob", "Generic<T> Type Transient Generic`1"],
            found.Select(provider => $"{provider.Name} {provider.ProvidedBy} {provider.Lifetime} {string.Join('+', provider.Services.Select(service => service.Name))}"));
        Assert.Equal(6, container.Resolve<IDiscoveryService>().ProviderMethodsWith<OnAttribute>().Count);
        Assert.Empty(container.Notes());
    }

    [Fact]
    public void The_containers_own_services_are_not_listed()
    {
        using var container = Containers.With<Job>();

        Assert.Equal([typeof(Journal), typeof(LogRecorder), typeof(Job)], container.Resolve<IDiscoveryService>().Providers.Select(found => found.Type));
    }

    [Fact]
    public void A_query_matches_base_types_and_interfaces_of_attributes_and_gives_their_values()
    {
        using var container = Containers.With<Job>(options => options.ForMethods(method => method.Name == "QuickAsync").Append(new OnAttribute("appended")));
        var discovery = container.Resolve<IDiscoveryService>();

        Assert.Equal(["Run a", "Run b", "QuickAsync appended"], discovery.ProviderMethodsWith<ITopic>().Select(found => $"{found.Method.Name} {found.Attribute.Topic}"));
        Assert.Equal(typeof(Job), Assert.Single(discovery.ProvidersWith<MarkerAttribute>()).Class.Type);
        Assert.Empty(discovery.ProvidersWith<ObsoleteAttribute>());
        Assert.Empty(discovery.Where(provider => provider.Lifetime == Lifetime.Singleton).ProviderMethodsWith<ITopic>());
        Assert.Same(discovery.ProviderMethodsWith<ITopic>(), container.Resolve<IDiscoveryService>().ProviderMethodsWith<ITopic>());
    }

    [Fact]
    public async Task Invoking_goes_to_that_very_registration_in_the_given_scope_through_its_interceptors()
    {
        using var container = Containers.Build(builder =>
        {
            builder.RegisterType<Job>().Keyed<IJob>(1).WithParameter("name", "keyed").InstancePerLifetimeScope();
            builder.RegisterType<Closed>().As<IJob>().WithParameter("name", "overruled");
            builder.RegisterType<Job>().As<IJob>().WithParameter("name", "default");
        });
        using var scope = container.BeginLifetimeScope(_ => { });
        var services = scope.Resolve<IServiceProvider>();
        var methods = container.Resolve<IDiscoveryService>().ProviderMethodsWith<OnAttribute>().Select(found => found.Method).Distinct().ToList();

        Assert.Equal(["keyed x1", "overruled x1", "default x1"], await Task.WhenAll(methods.Select(method => method.InvokeAsync(services, "x"))));
        Assert.Same(scope.ResolveKeyed<IJob>(1), methods[0].Class.Resolve(services));
        Assert.Equal(3, container.Notes().Count(note => note == "Run"));
    }

    [Theory]
    [InlineData(nameof(Job.CountAsync), 1)]
    [InlineData(nameof(Job.QuickAsync), 2)]
    [InlineData(nameof(Job.WorkAsync), null)]
    public async Task Invoking_awaits_any_task(string name, object? expected)
    {
        using var container = Containers.With<Job>();

        Assert.Equal(expected, await Method(container, name).InvokeAsync(container.Resolve<IServiceProvider>()));
    }

    [Fact]
    public async Task The_methods_own_exception_comes_unwrapped_and_wrong_arguments_get_the_signature()
    {
        using var container = Containers.With<Job>();
        var services = container.Resolve<IServiceProvider>();

        await Assert.ThrowsAsync<IOException>(() => Method(container, nameof(Job.FailAsync)).InvokeAsync(services));
        var error = await Assert.ThrowsAsync<ArgumentException>(() => Method(container, nameof(Job.Run)).InvokeAsync(services, 5, null));

        Assert.StartsWith("Interception.Tests.DiscoveryTests.Job.Run(string, int) cannot be called with (int, null).", error.Message);
    }

    [Fact]
    public void A_child_scope_sees_its_own_registrations_and_its_parents()
    {
        using var container = Containers.With<Job>();
        using var scope = container.BeginLifetimeScope(builder => builder.RegisterType<Closed>().As<IJob>().SingleInstance());

        Assert.Equal(["Job Transient", "Closed Singleton"], scope.Resolve<IDiscoveryService>().ProvidersWith<NotedAttribute>().Select(found => $"{found.Class.Name} {found.Class.Lifetime}"));
        Assert.Single(container.Resolve<IDiscoveryService>().ProvidersWith<NotedAttribute>());
    }

    private static DiscoveredMethod Method(IContainer container, string name) =>
        container.Resolve<IDiscoveryService>().Providers.Single(provider => provider.Type == typeof(Job)).Methods.Single(method => method.Name == name);

    [Noted]
    public class Job : IJob
    {
        private readonly string _name;

        public Job(Journal journal, string name = "")
        {
            journal.Add("constructed");
            _name = name;
        }

        [On("a")]
        [On("b")]
        public virtual string Run(string input, int times = 1) => $"{_name} {input}{times}";

        public virtual Task<int> CountAsync() => Task.Run(() => 1);
        public virtual ValueTask<int> QuickAsync() => new(2);
        public virtual async Task WorkAsync() => await Task.Yield();
        public virtual ValueTask FailAsync() => new(Task.Run(() => throw new IOException()));
    }

    public sealed class Closed(Journal journal, string name = "") : Job(journal, name);

    public class Generic<T>;

    [AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
    private sealed class OnAttribute(string topic) : Attribute, ITopic
    {
        public string Topic => topic;
    }
}
