using System.ComponentModel;
using System.Reflection;
using System.Runtime.Serialization;
using System.Text;
using Microsoft.Extensions.Logging;

namespace Interception.Tests;

/// <summary>What reflection and serializers make of a proxy's type.</summary>
public class ProxyTypeTests
{
    public static TheoryData<ProxyKind> Kinds => [ProxyKind.Subclass, ProxyKind.Forwarding];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_nested_class_keeps_its_full_name_and_its_log_category(ProxyKind kind)
    {
        Type[] proxies = [ProxyOf<Create.Handler>(kind), ProxyOf<Delete.Handler>(kind), ProxyOf<Create.Validator>(kind)];
        var log = new LogRecorder();

        log.CreateLogger(proxies[0]).LogInformation("hello");

        Assert.Equal([typeof(Create.Handler).FullName, typeof(Delete.Handler).FullName, typeof(Create.Validator).FullName], proxies.Select(type => type.FullName));
        Assert.Equal("Interception.Tests.ProxyTypeTests.Create.Handler", Assert.Single(log.Entries).Category);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void An_inheritable_attribute_shows_without_inherit_unless_that_would_double_it(ProxyKind kind)
    {
        var proxy = ProxyOf<Described>(kind);

        Assert.Equal("orders", proxy.GetCustomAttribute<DescriptionAttribute>(inherit: false)?.Description);
        Assert.Single(proxy.GetCustomAttributes<DescriptionAttribute>(inherit: true));
        Assert.Single(proxy.GetCustomAttributes<TagAttribute>(inherit: true));
    }

    [Fact]
    public void A_generic_classs_marked_properties_show_once()
    {
        using var container = Containers.With<MarkedBox<string>>();
        var box = container.Resolve<MarkedBox<string>>();

        box.GetType().GetProperty("Value")!.SetValue(box, "tea");

        Assert.Equal(["Item", "Value"], box.GetType().GetProperties().Select(property => property.Name).Order());
        Assert.Equal(("tea", "cup"), (box.Value, box["cup"]));
        Assert.Equal(["set_Value", "get_Value", "get_Item"], container.Notes());
    }

    [Fact]
    public void So_do_those_that_a_forwarding_proxy_passes_on() =>
        Assert.Equal(["Item", "Value"], ProxyOf<Box<int>>(ProxyKind.Forwarding).GetProperties().Select(property => property.Name).Order());

    [Fact]
    public void A_generic_classs_proxy_is_written_as_the_class_is()
    {
        using var container = Containers.With<MarkedBox<int>>();

        Assert.Equal("""{"Value":0}""", System.Text.Json.JsonSerializer.Serialize<object>(container.Resolve<MarkedBox<int>>()));
    }

    [Fact]
    public void A_marked_property_that_a_subclass_hides_stays_apart_from_the_one_that_hides_it()
    {
        using var container = Containers.With<HidingBox>();
        var box = container.Resolve<HidingBox>();

        ((MarkedBox<string>)box).Value = "hidden";

        Assert.Equal(("hiding", "hidden"), (box.Value, ((MarkedBox<string>)box).Value));
        Assert.Equal(["set_Value", "get_Value"], container.Notes());
    }

    [Fact]
    public void A_serializable_class_is_written_by_its_own_fields_alone() =>
        Assert.Equal(Xml(new Basket()), Xml(Scripted.Resolve<Basket>(new NotedAttribute())));

    private static Type ProxyOf<T>(ProxyKind kind)
        where T : new()
    {
        using var container = Scripted.Container<T, T>(kind, new NotedAttribute());
        var type = container.Resolve<T>().GetType();
        Assert.NotEqual(typeof(T), type);
        return type;
    }

    private static string Xml(object value)
    {
        using var stream = new MemoryStream();
        new DataContractSerializer(value.GetType()).WriteObject(stream, value);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    public class Runner
    {
        public virtual void Run() => GC.KeepAlive(this);
    }

    public static class Create
    {
        public class Handler : Runner;

        public class Validator : Runner;
    }

    public static class Delete
    {
        public class Handler : Runner;
    }

    [Description("orders")]
    [Tag]
    public class Described : Runner;

    public class Box<T> : Runner
    {
        public virtual T Value { get; set; }

        public virtual T this[T key] => key;
    }

    public class MarkedBox<T>
    {
        public virtual T Value { [Noted] get; [Noted] set; }

        public virtual T this[T key] { [Noted] get => key; }
    }

    public class HidingBox : MarkedBox<string>
    {
        public new virtual string Value { get; set; } = "hiding";
    }

    [Serializable]
    public class Basket
    {
        private int _count = 3;

        public virtual int Add() => ++_count;
    }

    [AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
    private sealed class TagAttribute : Attribute;
}
