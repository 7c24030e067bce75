using Autofac.Extensions.DependencyInjection;
using Interception.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Wolverine;

namespace Interception.Frameworks.Tests;

/// <summary>Guarded methods of objects that no container has attached. A class warns once in a process, so each such test has its own.</summary>
public class UnattachedTests
{
    public interface IDoor
    {
        [UseGuard<Allows>]
        string Open();

        [UseGuard<Allows>]
        string Knock() => "knock";
    }

    [Fact]
    public void The_first_guarded_call_of_a_class_is_one_warning_with_the_guard_and_the_way_out()
    {
        using var app = new AsApplication();

        Assert.Equal("plain", new Vault<Uri>().Name());
        Assert.Empty(app.Skipped);
        Assert.Equal(("gold", "gold"), (new Vault<Uri>().Open(), new Vault<Uri>().Open()));

        Assert.Equal(["UnattachedTests.Vault<Uri>.Open()"], app.Skipped);
        Assert.Contains("[UseGuard<Allows>] on the method was skipped", app.Text);
        Assert.Contains("Take the object from the container", app.Text);
    }

    [Fact]
    public void A_test_project_is_silent()
    {
        using var written = new StringWriter();
        var original = Console.Error;
        Console.SetError(written);
        var answer = new Vault<Version>().Open();
        Console.SetError(original);

        Assert.Equal(("gold", ""), (answer, written.ToString()));
    }

    [Fact]
    public async Task In_a_strict_program_every_such_call_throws_wherever_the_guard_is_written()
    {
        using var app = new AsApplication(isStrict: true);
        IDoor door = new Door();
        Action[] calls = [() => new Vault<int>().Open(), () => door.Open(), () => door.Knock(), () => new Heir().Inherited(), () => new Consumers().Run()];

        Assert.All(calls.Concat(calls), call => Assert.Equal("INT035", Containers.ProblemIn(call).Id));
        await Assert.ThrowsAsync<InterceptionException>(new Vault<int>().OpenAsync);
        Assert.Equal(("plain", "inherited", 1), (new Vault<int>().Name(), new Parent().Inherited(), new Vault<int>().Open(1)));
    }

    [Fact]
    public void The_switch_for_plain_objects_wins_over_strict()
    {
        using var app = new AsApplication(isStrict: true);
        AppContext.SetSwitch("Interception.AllowPlainObjects", true);
        var error = Record.Exception(new Vault<long>().Open);
        AppContext.SetSwitch("Interception.AllowPlainObjects", false);

        Assert.Null(error);
        Assert.Empty(app.Skipped);
    }

    [Fact]
    public void Calls_from_an_objects_own_constructors_are_exempt_and_later_ones_are_not()
    {
        using var app = new AsApplication(isStrict: true);

        Primed[] made = [new(), new(returnsEarly: true), new(returnsEarly: false), new PrimedHeir()];

        Assert.Equal([3, 1, 2, 4], made.Select(each => each.Count));
        Assert.All(made, each => Assert.Throws<InterceptionException>(each.Prime));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_object_that_a_container_or_a_proxy_intercepts_is_never_reported(bool onAutofac)
    {
        using var app = new AsApplication(isStrict: true);
        var services = new ServiceCollection()
            .AddTransient<Vault<int>>().AddTransient<Primed>().AddTransient<Heir>().AddTransient(typeof(Vault<>))
            .AddKeyedTransient<Door>("key").AddTransient<IDoor>(_ => new Door()).AddSingleton(new Door());
        var provider = onAutofac
            ? new AutofacServiceProvider(Containers.Build(builder => builder.Populate(services)))
            : (IServiceProvider)services.BuildInterceptedProvider();
        using var disposable = (IDisposable)provider;
        IDoor[] doors =
        [
            provider.GetRequiredService<IDoor>(), provider.GetRequiredService<Door>(), provider.GetRequiredKeyedService<Door>("key"),
            ActivatorUtilities.CreateInstance<Door>(provider), Proxy.Create<Door>(),
        ];

        Assert.All(doors, door => Assert.Equal(("open", "knock"), (door.Open(), door.Knock())));
        Assert.Equal(("gold", "gold"), (provider.GetRequiredService<Vault<int>>().Open(), provider.GetRequiredService<Vault<Uri>>().Open()));
        Assert.Equal("inherited", provider.GetRequiredService<Heir>().Inherited());
        provider.GetRequiredService<Primed>().Prime();
    }

    [Fact]
    public void LightInject_is_told_of()
    {
        using var app = new AsApplication();
        using var container = new LightInject.ServiceContainer();
        container.Register<Vault<LightInject.Scope>>();

        Assert.Equal("gold", ((Vault<LightInject.Scope>)container.GetInstance(typeof(Vault<LightInject.Scope>))).Open());
        Assert.Single(app.Skipped);
    }

    [Fact]
    public void Lamar_resolves_the_class_and_is_told_of()
    {
        using var app = new AsApplication();
        using var container = new Lamar.Container(registry => registry.AddTransient<Vault<Lamar.Container>>());

        Assert.Equal("gold", container.GetInstance<Vault<Lamar.Container>>().Open());
        Assert.Single(app.Skipped);
    }

    [Fact]
    public async Task Wolverine_is_told_of_for_a_handler_and_for_a_service_that_it_constructs()
    {
        using var app = new AsApplication();
        var builder = Host.CreateEmptyApplicationBuilder(new() { ApplicationName = "Interception" }).AddInterception();
        builder.Services.AddLogging().AddScoped<Vault<Withdraw>>();
        builder.UseWolverine(options =>
        {
            options.Discovery.DisableConventionalDiscovery().IncludeType<WithdrawHandler>();
            options.Durability.Mode = DurabilityMode.MediatorOnly;
            options.UseRuntimeCompilation();
        });
        using var host = builder.Build();
        await host.StartAsync();
        using var scope = host.Services.CreateScope();

        await scope.ServiceProvider.GetRequiredService<IMessageBus>().InvokeAsync(new Withdraw());
        await host.StopAsync();

        Assert.Equal(["UnattachedTests.WithdrawHandler.Handle(Withdraw)", "UnattachedTests.Vault<Withdraw>.Open()"], app.Skipped);
    }

    public sealed class Allows : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(true);
    }

    public sealed class Vault<T>
    {
        [UseGuard<Allows>]
        public string Open() => "gold";

        public int Open(int unguarded) => unguarded;

        [UseGuard<Allows>]
        public async Task OpenAsync() => await Task.Yield();

        public string Name() => "plain";
    }

    public sealed class Door : IDoor
    {
        public string Open() => "open";
    }

    public class Parent
    {
        public string Inherited() => "inherited";
    }

    [UseGuard<Allows>]
    public sealed class Heir : Parent;

    public sealed class Consumers
    {
        [Permitted]
        public int Run() => 1;
    }

#pragma warning disable INT029 // The constructors call a guarded method on purpose.
    public class Primed
    {
        [ActivatorUtilitiesConstructor]
        public Primed()
            : this(returnsEarly: false) => Prime();

        public Primed(bool returnsEarly)
        {
            Prime();
            if (returnsEarly)
            {
                return;
            }

            Prime();
        }

        public int Count { get; private set; }

        [UseGuard<Allows>]
        public void Prime() => Count++;
    }

    public sealed class PrimedHeir : Primed
    {
        public PrimedHeir() => Prime();
    }
#pragma warning restore INT029

    public sealed record Withdraw;

    public sealed class WithdrawHandler(Vault<Withdraw> vault)
    {
        [UseGuard<Allows>]
        public void Handle(Withdraw command) => vault.Open();
    }
}
