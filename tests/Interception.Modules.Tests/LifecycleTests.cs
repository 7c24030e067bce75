using Microsoft.Extensions.Logging;

namespace Interception.Modules.Tests;

public class LifecycleTests
{
    public sealed class Data : HookedModule
    {
        protected override void Load(ContainerBuilder builder) => builder.RegisterType<First>().AsSelf().AsImplementedInterfaces().SingleInstance().Exported();
    }

    [Imports(typeof(Data))]
    public sealed class Web : HookedModule
    {
        protected override void Load(ContainerBuilder builder) => builder.RegisterType<Second>().SingleInstance();
    }

    [Imports(typeof(Web), typeof(Data))]
    public sealed class App : HookedModule;

    [Global]
    public sealed class Settings : HookedModule;

    public sealed class Early : FeatureModule
    {
        protected override void Load(ContainerBuilder builder) => Services.GetService(typeof(Journal));
    }

    public sealed class Needy(Journal journal, Lazy<First> first) : Hooked(journal)
    {
        public First First => first.Value;
    }

    public sealed class Unbuildable : Hooked
    {
        public Unbuildable(Journal journal)
            : base(journal) => throw new IOException("no disk");
    }

    public sealed class BootOnly(Journal journal) : IOnApplicationBootstrap, IOnApplicationShutdown
    {
        public Task OnApplicationBootstrapAsync(CancellationToken cancellationToken) => Task.Run(() => journal.Add("boot BootOnly"), cancellationToken);

        public Task OnApplicationShutdownAsync(CancellationToken cancellationToken) => Task.Run(() => journal.Add("stop BootOnly"), cancellationToken);
    }

    public sealed class Cancelling(CancellationTokenSource source) : IOnModuleInit
    {
        public async Task OnModuleInitAsync(CancellationToken cancellationToken)
        {
            await source.CancelAsync();
            cancellationToken.ThrowIfCancellationRequested();
        }
    }

    [CatchError]
    public sealed class Catching : IOnModuleInit
    {
        public Task OnModuleInitAsync(CancellationToken cancellationToken) => ConnectAsync();

        public Task ConnectAsync() => Task.FromException(new IOException("no line"));
    }

    public sealed class Optional : IOnModuleInit
    {
        [CatchError]
        public Task OnModuleInitAsync(CancellationToken cancellationToken) => Task.FromException(new IOException("no line"));
    }

    [Fact]
    public async Task Hooks_run_once_imports_first_and_in_reverse_at_shutdown()
    {
        using var container = With.Module<App>();
        string[] order = ["First", "Data", "Second", "Web", "App"];

        Assert.Empty(container.Notes());
        await Task.WhenAll(container.StartAsync(), container.StartAsync());
        await container.StartAsync();
        await Task.WhenAll(container.StopAsync(), container.StopAsync());

        Assert.Equal([.. order.Select(name => $"init {name}"), .. order.Select(name => $"boot {name}"), .. order.Reverse().Select(name => $"stop {name}")], container.Notes());
    }

    [Fact]
    public async Task Global_modules_start_before_the_others() =>
        Assert.Equal(["Settings", "First", "Data"], await InitOrderAsync(builder => builder.RegisterModule<Data>().RegisterModule<Settings>()));

    [Fact]
    public async Task A_singleton_starts_after_those_that_it_takes() => Assert.Equal(["First", "Needy"], await InitOrderAsync(builder =>
    {
        builder.RegisterType<Needy>().SingleInstance();
        builder.RegisterType<First>().SingleInstance();
    }));

    [Fact]
    public async Task Singletons_outside_modules_start_first_unless_they_need_a_modules() => Assert.Equal(["Third", "First", "Data", "Needy"], await InitOrderAsync(builder =>
    {
        builder.RegisterType<Needy>().SingleInstance();
        builder.RegisterModule<Data>();
        builder.RegisterType<Third>().SingleInstance();
    }));

    [Fact]
    public async Task An_object_behind_several_registrations_starts_once() => Assert.Equal(["First"], await InitOrderAsync(builder =>
    {
        builder.RegisterType<First>().SingleInstance();
        builder.Register(context => context.Resolve<First>()).As<IOnModuleInit>();
        builder.Register<Hooked>(context => context.Resolve<First>()).SingleInstance();
    }));

    [Theory]
    [InlineData("init", "OnModuleInitAsync", "init First, init Second, stop First")]
    [InlineData("boot", "OnApplicationBootstrapAsync", "init First, init Second, init Third, boot First, boot Second, stop Third, stop Second, stop First")]
    public async Task A_failing_start_hook_names_its_class_and_shuts_down_what_had_started(string hook, string method, string expected)
    {
        using var container = ThreeWith(second => second.FailsIn = hook);

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => container.StartAsync());
        await container.StopAsync();

        Assert.Contains($"Interception.Modules.Tests.Second failed in {method}: no {hook}", error.Message);
        Assert.IsType<IOException>(error.InnerException);
        Assert.Equal(expected, string.Join(", ", container.Notes()));
    }

    [Fact]
    public async Task A_singleton_that_cannot_be_built_stops_start_up_too()
    {
        using var container = Containers.Build(builder => builder.RegisterTypes(typeof(First), typeof(BootOnly), typeof(Unbuildable)).SingleInstance());

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => container.StartAsync());

        Assert.EndsWith("Unbuildable failed in its construction: no disk", error.Message);
        Assert.Equal(["init First", "stop First"], container.Notes());
    }

    [Fact]
    public async Task Cancelling_start_up_stays_cancellation_and_shuts_down()
    {
        using var source = new CancellationTokenSource();
        using var container = Containers.Build(builder =>
        {
            builder.RegisterType<First>().SingleInstance();
            builder.RegisterInstance(new Cancelling(source));
        });

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => container.StartAsync(source.Token));

        Assert.Equal(["init First", "stop First"], container.Notes());
    }

    [Fact]
    public async Task A_failing_shutdown_hook_is_logged_and_the_rest_go_on()
    {
        using var container = ThreeWith(second => second.FailsIn = "stop");
        await container.StartAsync();

        await container.StopAsync();

        Assert.Equal(["stop Third", "stop Second", "stop First"], container.Notes()[^3..]);
        var log = Assert.Single(container.Logs());
        Assert.Equal((LogLevel.Error, typeof(Second).FullName, "no stop {today}"), (log.Level, log.Category, log.Exception?.Message));
    }

    [Fact]
    public async Task Stopping_does_nothing_before_a_start_and_is_final_after_one()
    {
        using var container = With.Module<Settings>();

        await container.StopAsync();
        await container.StartAsync();
        await container.StopAsync();

        await Assert.ThrowsAsync<InvalidOperationException>(() => container.StartAsync());
        Assert.Equal(["init Settings", "boot Settings", "stop Settings"], container.Notes());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task CatchError_on_the_class_does_not_hide_a_failing_start_hook(bool asInstance)
    {
        using var container = Containers.Build(builder => _ = asInstance ? builder.RegisterInstance(new Catching()) : (object)builder.RegisterType<Catching>().SingleInstance());

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => container.StartAsync());
        await container.Resolve<Catching>().ConnectAsync();

        Assert.Contains("Catching failed", error.Message);
        Assert.Single(container.Logs(), entry => entry.Exception is not null);
    }

    [Fact]
    public async Task CatchError_by_a_rule_does_not_hide_it_either()
    {
        using var container = Containers.Build(
            builder => builder.RegisterType<Opened>().SingleInstance(),
            options => options.ForMethods(method => method.Class.Type == typeof(Opened)).Append(new CatchErrorAttribute()));

        await Assert.ThrowsAsync<InvalidOperationException>(() => container.StartAsync());
    }

    [Fact]
    public async Task CatchError_on_the_hook_itself_makes_it_optional()
    {
        using var container = Containers.Build(builder => builder.RegisterType<Optional>().SingleInstance());

        await container.StartAsync();

        Assert.IsType<IOException>(Assert.Single(container.Logs()).Exception);
    }

    [Fact]
    public async Task A_guard_on_the_class_is_asked_about_its_hooks_too()
    {
        using var container = Containers.Build(builder => builder.RegisterType<Guarded>().SingleInstance());

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => container.StartAsync());

        Assert.IsType<GuardRefusedException>(error.InnerException);
    }

    [Fact]
    public void A_module_has_no_services_while_it_loads() =>
        Assert.Contains("Use them in a lifecycle hook", Assert.Throws<InvalidOperationException>(With.Module<Early>).Message);

    [Fact]
    public async Task A_container_without_interception_cannot_be_started()
    {
        using var container = new ContainerBuilder().Build();

        Assert.Contains("RegisterInterception", (await Assert.ThrowsAsync<InvalidOperationException>(() => container.StartAsync())).Message);
    }

    private static IContainer ThreeWith(Action<Second> change) => Containers.Build(builder =>
    {
        builder.RegisterType<First>().SingleInstance();
        builder.RegisterType<Second>().SingleInstance().OnActivated(e => change(e.Instance));
        builder.RegisterType<Third>().SingleInstance();
    });

    private static async Task<IEnumerable<string>> InitOrderAsync(Action<ContainerBuilder> register)
    {
        using var container = Containers.Build(register);
        await container.StartAsync();
        return container.Notes().Select(note => note.Split(' ')).Where(note => note[0] == "init").Select(note => note[1]);
    }

    public sealed class Nobody : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
    }

    [UseGuard<Nobody>]
    public sealed class Guarded : IOnModuleInit
    {
        public Task OnModuleInitAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }

    [Interceptable]
    public sealed class Opened : IOnModuleInit
    {
        public Task OnModuleInitAsync(CancellationToken cancellationToken) => Task.FromException(new IOException("no line"));
    }
}
