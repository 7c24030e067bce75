using Autofac.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.Tests;

/// <summary>Objects that a container without interception makes.</summary>
[Collection(nameof(Alone))]
public class MissingSetupTests
{
    private const string Switch = "Interception.AllowPlainObjects";

    public static TheoryData<string> Makers => ["Microsoft's container", "Autofac", "ActivatorUtilities"];

    [Theory]
    [MemberData(nameof(Makers))]
    public async Task A_guarded_method_throws_with_the_line_to_add_and_the_others_run(string maker)
    {
        var vault = Make<Vault>(maker);

        var problem = Assert.Single(Assert.Throws<InterceptionException>(vault.Open).Problems);

        Assert.Equal(("INT024", "Interception.Tests.MissingSetupTests.Vault.Open()"), (problem.Id, problem.Member));
        Assert.Contains("builder.Host.UseInterception()", problem.Fix);
        await Assert.ThrowsAsync<InterceptionException>(vault.OpenAsync);
        Assert.Equal("vault", vault.Name());
    }

    [Fact]
    public void Any_other_marker_is_one_warning_for_the_class()
    {
        var original = Console.Error;
        using var captured = new StringWriter();
        Console.SetError(captured);
        try
        {
            Assert.Equal((1, 1), (Make<Logged>("Autofac").Run(), Make<Logged>("Autofac").Run()));
        }
        finally
        {
            Console.SetError(original);
        }

        Assert.Contains("INT024  Interception.Tests.MissingSetupTests.Logged", Assert.Single(captured.ToString().Split('\n'), line => line.Contains("INT024")));
    }

    [Fact]
    public void A_guard_that_could_not_run_anyway_stops_the_constructor() =>
        Assert.Equal("INT024", Containers.ProblemIn(() => Make<Unguardable>("ActivatorUtilities")).Id);

    [Fact]
    public void A_container_with_interception_that_gets_the_object_later_asks_the_guard()
    {
        using var container = TestContainer.Build(services => services.RegisterInstance(Make<Vault>("Autofac")));

        Assert.Throws<GuardRefusedException>(container.Resolve<Vault>().Open);
    }

    [Fact]
    public void The_switch_makes_such_objects_plain()
    {
        AppContext.SetSwitch(Switch, true);
        try
        {
            Assert.Equal("gold", Make<Vault>("Microsoft's container").Open());
        }
        finally
        {
            AppContext.SetSwitch(Switch, false);
        }
    }

    [Fact]
    public void Autofacs_adapter_for_Microsofts_descriptors_resolves_a_woven_class()
    {
        var builder = new ContainerBuilder();
        builder.Populate(new ServiceCollection().AddTransient<Vault>());
        using var container = builder.Build();

        Assert.Equal("vault", container.Resolve<Vault>().Name());
    }

    [Theory]
    [MemberData(nameof(Makers))]
    public void A_test_projects_fake_of_a_guarded_interface_or_class_runs(string maker)
    {
        Assert.Equal("fake", Make<FakeGateway>(maker).Pay());
        Assert.Equal("fake", Make<FakeTill>(maker).Pay());
    }

    private static T Make<T>(string maker)
        where T : class
    {
        var builder = new ContainerBuilder();
        builder.RegisterType<T>();
        var services = new ServiceCollection().AddTransient<T>().BuildServiceProvider();
        return maker switch
        {
            "Autofac" => builder.Build().Resolve<T>(),
            "ActivatorUtilities" => ActivatorUtilities.CreateInstance<T>(services),
            _ => services.GetRequiredService<T>(),
        };
    }

    public sealed class Vault
    {
        [UseGuard<GuardTests.Deny>]
        public string Open() => "gold";

        [UseGuard<GuardTests.Deny>]
        public Task<string> OpenAsync() => Task.FromResult("gold");

        public string Name() => "vault";
    }

    public interface IGateway
    {
        [UseGuard<GuardTests.Deny>]
        string Pay();
    }

    public sealed class FakeGateway : IGateway
    {
        public string Pay() => "fake";
    }

    [UseGuard<GuardTests.Deny>]
    public abstract class Till
    {
        public abstract string Pay();
    }

    public sealed class FakeTill : Till
    {
        public override string Pay() => "fake";
    }

    [Log]
    public sealed class Logged
    {
        public int Run() => 1;
    }

    public sealed class Unguardable
    {
        private int _slot;

        [UseGuard<GuardTests.Deny>]
        public ref int Slot() => ref _slot;
    }
}
