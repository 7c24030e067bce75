using System.Reflection;
using System.Runtime.Serialization;
using System.Text.Json;
using System.Xml.Serialization;
using Moq;
using Newtonsoft.Json;
using JsonSerializer = System.Text.Json.JsonSerializer;

namespace Interception.Tests;

/// <summary>A woven object is the user's own, to all code that looks at it.</summary>
public class OwnObjectTests
{
    private const BindingFlags All = BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    [Fact]
    public void It_has_the_type_the_flags_and_the_methods_that_are_written()
    {
        using var container = TestContainer.With<Basket>();
        var basket = container.Resolve<Basket>();

        Assert.Same(basket, basket.Itself());
        Assert.Equal(["Itself"], container.Notes());
        Assert.True(basket.GetType() == typeof(Basket) && typeof(Basket).IsSealed);
        Assert.Equal(["get_Count", "set_Count", "Itself", "Total"], typeof(Basket).GetMethods(All).Select(method => method.Name));
        Assert.DoesNotContain(typeof(Basket).GetMethods(All), method => method.IsVirtual);
        Assert.Empty(typeof(Basket).GetInterfaces());
    }

    [Fact]
    public void A_method_is_itself_to_reflection_from_inside()
    {
        using var container = TestContainer.With<Basket>();

        Assert.Equal(typeof(Basket).GetMethod(nameof(Basket.Total), All), container.Resolve<Basket>().Total());
    }

    [Fact]
    public void A_scan_of_the_assembly_finds_nothing_that_the_step_has_added()
    {
        var builder = new ContainerBuilder();
        builder.RegisterAssemblyTypes(typeof(Basket).Assembly).Where(type => type.FullName.Contains("OwnObjectTests+Basket", StringComparison.Ordinal));
        using var container = builder.Build();

        var found = container.ComponentRegistry.Registrations.Select(registration => registration.Activator.LimitType);
        Assert.Equal([typeof(Basket)], found.Where(type => type.Assembly == typeof(Basket).Assembly));
    }

    [Fact]
    public void Serializers_write_it_as_a_plain_one()
    {
        using var container = TestContainer.With<Basket>();
        var fields = new JsonSerializerOptions { IncludeFields = true };
        Func<Basket, string>[] serializers =
        [
            basket => JsonSerializer.Serialize(basket, fields),
            JsonConvert.SerializeObject,
            basket => Xml(writer => new XmlSerializer(typeof(Basket)).Serialize(writer, basket)),
            basket => Xml(writer => new DataContractSerializer(typeof(Basket)).WriteObject(writer, basket)),
        ];

        Assert.All(serializers, write => Assert.Equal(write(new Basket()), write(container.Resolve<Basket>())));
        Assert.All(serializers, write => Assert.DoesNotContain("_x003C_Interception", write(new Basket())));
    }

    [Fact]
    public void Serializers_read_a_class_whose_only_constructor_has_parameters()
    {
        Assert.Equal(new Price(3), JsonSerializer.Deserialize<Price>("""{"Amount":3}"""));
        Assert.Equal(new Price(3), JsonConvert.DeserializeObject<Price>("""{"Amount":3}"""));
    }

    [Fact]
    public void A_record_equals_a_plain_one_and_prints_alike()
    {
        using var container = TestContainer.Build(services => services.Register(_ => new Price(3)));
        var attached = container.Resolve<Price>();

        Assert.Equal((new Price(3), new Price(3).GetHashCode(), "Price { Amount = 3 }"), (attached, attached.GetHashCode(), attached.ToString()));
    }

    [Fact]
    public void A_copy_keeps_its_markers_and_its_own_state()
    {
        using var container = TestContainer.Build(services => services.Register(_ => new Price(3)));
        var original = container.Resolve<Price>();

        var (changed, cloned) = (original with { Amount = 4 }, original.Copy());

        Assert.Equal((8, 6), (changed.Doubled(), cloned.Doubled()));
        Assert.Equal(["Copy", "Doubled", "Doubled"], container.Notes());
    }

    [Fact]
    public void A_mock_runs_the_real_code_of_a_method_that_is_not_virtual()
    {
        var mock = new Mock<Till>(5);
        mock.Setup(till => till.Rate()).Returns(2);

        Assert.Equal(10, mock.Object.Sum());
    }

    [Fact]
    public void Markers_run_once_around_a_registered_mocks_methods_of_both_kinds()
    {
        var mock = new Mock<Till>(5);
        mock.Setup(till => till.Rate()).Returns(2);
        using var container = TestContainer.Build(services => services.RegisterInstance(mock.Object).As<ITill>());

        Assert.Equal((2, 10), (container.Resolve<ITill>().Rate(), container.Resolve<ITill>().Sum()));
        Assert.Equal(["Rate", "Sum"], container.Notes());
    }

    [Fact]
    public void An_object_made_with_new_is_plain() => Assert.Equal(5, new Till(5).Sum());

    private static string Xml(Action<System.Xml.XmlWriter> write)
    {
        var text = new StringWriter();
        using (var writer = System.Xml.XmlWriter.Create(text))
        {
            write(writer);
        }

        return text.ToString();
    }

    public interface ITill
    {
        int Rate();

        int Sum();
    }

    [Noted, Serializable]
    public sealed class Basket
    {
        public int Count { get; set; } = 2;

        public Basket Itself() => this;

        public MethodBase Total() => MethodBase.GetCurrentMethod();
    }

    [Noted]
    public record Price(int Amount)
    {
        public int Doubled() => Amount * 2;

        public Price Copy() => (Price)MemberwiseClone();
    }

    [Noted]
    public class Till(int amount) : ITill
    {
        public virtual int Rate() => 1;

        public int Sum() => amount * Rate();
    }
}
