using AutoMapper;
using Interception.DependencyInjection;
using Moq;

namespace Interception.Frameworks.Tests;

/// <summary>Code that reflects over a guarded class, and must not trip over what weaving has added to it.</summary>
public class ReflectingLibraryTests
{
    [Fact]
    public void AutoMapper_makes_a_plain_object()
    {
        var mapper = new MapperConfiguration(maps => maps.CreateMap<Row, Account>()).CreateMapper();

        Assert.Equal("closed ann", mapper.Map<Account>(new Row("ann")).Close());
    }

    [Fact]
    public void Activator_and_Moq_give_a_null_to_the_written_constructor()
    {
        Assert.Equal("clock", ((Till)Activator.CreateInstance(typeof(Till), [null])).Chosen);
        Assert.Equal("clock", new Mock<Till>([null]) { CallBase = true }.Object.Chosen);
        Assert.Equal("none", Activator.CreateInstance<Till>().Chosen);
    }

    [Theory]
    [InlineData(true, "clock")]
    [InlineData(false, "none")]
    public void A_framework_still_gets_the_longest_constructor_that_it_can_supply_and_the_guard(bool hasClock, string chosen)
    {
        var services = new ServiceCollection().AddSingleton<Journal>().AddSingleton<Visit>().AddSingleton(new Door(IsOpen: false));
        using var provider = (hasClock ? services.AddSingleton(TimeProvider.System) : services).BuildInterceptedProvider();

        var till = ActivatorUtilities.CreateInstance<Till>(provider);

        Assert.Equal(chosen, till.Chosen);
        Assert.Throws<GuardRefusedException>(() => till.Open());
    }

    [Fact]
    public void A_loop_may_register_every_concrete_class_of_a_namespace()
    {
        var types = GetType().Assembly.GetTypes().Where(type => type is { IsClass: true, IsAbstract: false, Namespace: "Scanned" }).ToList();
        var services = new ServiceCollection().AddSingleton<Journal>();
        types.ForEach(type => services.AddTransient(type));
        Action<InterceptionOptions> rule = options => options.ForClasses("Scanned.**").Append(new NotedAttribute());

        using var provider = services.BuildInterceptedProvider(rule, new() { ValidateOnBuild = true });
        using var container = Containers.Build(builder => types.ForEach(type => builder.RegisterType(type)), rule);

        Assert.True(types.Count > 1, "The loop has to find what weaving has added.");
        Assert.Equal((2, 2), (provider.GetRequiredService<Scanned.Counter>().Next(1), container.Resolve<Scanned.Counter>().Next(1)));
        Assert.Single(container.Resolve<IDiscoveryService>().Providers, found => found.Type.Namespace == "Scanned");
    }

    public sealed record Row(string Owner);

    public sealed class Account(string owner)
    {
        [UseGuard<DoorGuard>]
        public string Close() => $"closed {owner}";
    }

    public class Till
    {
        public Till() => Chosen = "none";

        public Till(TimeProvider clock) => Chosen = "clock";

        public string Chosen { get; }

        [UseGuard<DoorGuard>]
        public virtual int Open() => 1;
    }
}
