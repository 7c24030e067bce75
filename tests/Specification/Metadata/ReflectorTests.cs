using System.ComponentModel;

namespace Interception.Tests;

public class ReflectorTests
{
    [Tag("interface")]
    public interface IOrders
    {
        [Tag("interface method")]
        void Place();
    }

    [Fact]
    public void A_methods_metadata_merges_every_source_nearest_first_and_says_where_each_came_from()
    {
        using var container = TestContainer.With<Orders>(options => options.ForMethods(method => method.Name == "Place").Append(new TagAttribute("rule")));

        var metadata = container.Resolve<Reflector>().For(typeof(Orders), typeof(Orders).GetMethod(nameof(Orders.Place))!);

        Assert.Equal(
            ["method", "composite", "base method", "interface method", "class", "base", "interface", "rule"],
            metadata.GetAll<TagAttribute>().Select(tag => tag.Name));
        Assert.Equal(
            ["Declared Method", "Declared Method Bundle", "Inherited Method", "Interface Method", "Declared Class", "Inherited Class", "Interface Class", "Rule Method"],
            metadata.Entries.Where(entry => entry.Attribute is TagAttribute).Select(entry => $"{entry.Origin} {entry.Level}{(entry.Composite is null ? "" : " Bundle")}"));
        Assert.Equal("method", metadata.Get<DescriptionAttribute>()!.Description);
        Assert.False(metadata.Has<ObsoleteAttribute>());
    }

    [Theory]
    [InlineData(typeof(Orders))]
    [InlineData(typeof(Closed))]
    public void A_proxy_type_and_any_declaration_of_a_method_give_the_real_classs_answer(Type type)
    {
        using var container = TestContainer.Build(builder => builder.RegisterType(type).As<IOrders>());
        var (reflector, proxy) = (container.Resolve<Reflector>(), container.Resolve<IOrders>().GetType());
        var expected = reflector.For(type, type.GetMethod("Place")!);

        Assert.Equal(Mode.IsWoven, type == proxy);
        Assert.Same(reflector.For(type), reflector.For(proxy));
        Assert.All(
            [proxy.GetMethod("Place")!, proxy.GetInterfaceMap(typeof(IOrders)).TargetMethods[0], typeof(IOrders).GetMethod("Place")!, typeof(OrdersBase).GetMethod("Place")!],
            method => Assert.Same(expected, reflector.For(proxy, method)));
    }

    [Fact]
    public void An_attribute_that_is_not_inherited_stays_on_the_base_class()
    {
        using var container = TestContainer.Build(_ => { });
        var reflector = container.Resolve<Reflector>();

        Assert.Equal((true, false), (reflector.For(typeof(OrdersBase)).Has<LocalAttribute>(), reflector.For(typeof(Orders)).Has<LocalAttribute>()));
    }

    [Fact]
    public void The_method_scanner_lists_what_a_class_marker_covers()
    {
        using var container = TestContainer.Build(_ => { });

        Assert.Equal(["Place", "Cancel"], container.Resolve<Reflector>().MethodsOf(typeof(Orders)).Select(method => method.Name));
    }

    [Fact]
    public void A_method_of_another_class_is_named()
    {
        using var container = TestContainer.Build(_ => { });

        var error = Assert.Throws<ArgumentException>(() => container.Resolve<Reflector>().For(typeof(Orders), typeof(Uri).GetMethod(nameof(Uri.IsBaseOf))!));

        Assert.StartsWith("System.Uri.IsBaseOf(Uri) is not a method of Interception.Tests.ReflectorTests.Orders.", error.Message);
    }

    [Tag("base")]
    [Local]
    public class OrdersBase
    {
        public int Count { get; set; }

        [Tag("base method")]
        public virtual void Place() => Count++;

        public virtual void Cancel() => Count--;

        [NoIntercept]
        public void Peek() => GC.KeepAlive(this);
    }

    [Tag("class")]
    [Description("class")]
    [Noted]
    public class Orders : OrdersBase, IOrders
    {
        [Tag("method")]
        [Bundle]
        [Description("method")]
        public override void Place() => Count++;
    }

    public sealed class Closed : Orders;

    [AttributeUsage(AttributeTargets.All, AllowMultiple = true)]
    private sealed class TagAttribute(string name) : Attribute
    {
        public string Name => name;
    }

    [AttributeUsage(AttributeTargets.Class, Inherited = false)]
    private sealed class LocalAttribute : Attribute;

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class BundleAttribute : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => [new TagAttribute("composite"), new DescriptionAttribute("composite")];
    }
}
