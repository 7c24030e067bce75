using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception.Tests;

public class MetadataSurvivalTests
{
    public enum Exposure
    {
        Subclass,
        ForwardingAsClass,
        ForwardingAsInterface,
    }

    public interface IService
    {
        string Name { get; set; }

        Task<int> RunAsync(int count = 3, string? text = null, DayOfWeek? day = DayOfWeek.Friday, decimal price = 1.5m, CancellationToken token = default);

        T Inherited<T>(T value, params int[] rest);
    }

    public static TheoryData<Exposure> Exposures => [.. Enum.GetValues<Exposure>()];

    [Theory]
    [MemberData(nameof(Exposures))]
    public void The_class_shows_each_attribute_once(Exposure exposure)
    {
        var (real, proxy) = Types(exposure);

        AssertSame(real, proxy);
        Assert.Contains("LocalAttribute(Friday:DayOfWeek)", Describe(proxy));
    }

    [Theory]
    [MemberData(nameof(Exposures))]
    public void Methods_parameters_and_return_values_show_each_attribute_once(Exposure exposure)
    {
        var (real, proxy) = Types(exposure);

        foreach (var name in new[] { nameof(IService.RunAsync), nameof(IService.Inherited) })
        {
            var (original, copy) = (real.GetMethod(name)!, proxy.GetMethod(name)!);
            AssertSame(original, copy);
            AssertSame(original.ReturnParameter, copy.ReturnParameter);
            Assert.Equal(original.GetParameters().Length, copy.GetParameters().Length);
            foreach (var (left, right) in original.GetParameters().Zip(copy.GetParameters()))
            {
                AssertSame(left, right);
                Assert.Equal((left.Name, left.HasDefaultValue, left.DefaultValue), (right.Name, right.HasDefaultValue, right.DefaultValue));
            }
        }

        Assert.Contains("RepeatedAttribute(1:Int32)", Describe(proxy.GetMethod(nameof(IService.RunAsync))!));
    }

    [Theory]
    [MemberData(nameof(Exposures))]
    public void The_method_behind_an_interface_map_shows_them_too(Exposure exposure)
    {
        var (real, proxy) = Types(exposure);

        foreach (var (original, copy) in real.GetInterfaceMap(typeof(IService)).TargetMethods.Zip(proxy.GetInterfaceMap(typeof(IService)).TargetMethods))
        {
            AssertSame(original, copy);
        }
    }

    [Theory]
    [MemberData(nameof(Exposures))]
    public void Properties_show_each_attribute_once(Exposure exposure)
    {
        var (real, proxy) = Types(exposure);

        AssertSame(real.GetProperty(nameof(IService.Name))!, proxy.GetProperty(nameof(IService.Name))!);
        Assert.NotEmpty(Describe(proxy.GetProperty(nameof(IService.Name))!));
    }

    [Fact]
    public void A_subclasss_constructor_keeps_its_defaults_and_attributes()
    {
        var parameter = Types(Exposure.Subclass).Proxy.GetConstructors().Single().GetParameters().Single();

        Assert.Equal(7, parameter.DefaultValue);
        Assert.Contains("LocalAttribute(size:String)", Describe(parameter));
    }

    private static (Type Real, Type Proxy) Types(Exposure exposure)
    {
        using var container = Containers.Build(builder => _ = exposure switch
        {
            Exposure.Subclass => (object)builder.RegisterType<Service>().As<IService>(),
            Exposure.ForwardingAsClass => builder.RegisterInstance(new Service()).AsSelf().As<IService>(),
            _ => builder.RegisterType<Closed>().As<IService>(),
        });
        var service = container.Resolve<IService>();
        var real = exposure == Exposure.ForwardingAsInterface ? typeof(Closed) : typeof(Service);

        Assert.NotEqual(real, service.GetType());
        Assert.Equal((real, real), (Proxy.GetOriginalType(service), Proxy.GetOriginalType(service.GetType())));
        return (real, service.GetType());
    }

    private static void AssertSame(ICustomAttributeProvider original, ICustomAttributeProvider copy) => Assert.Equal(Describe(original), Describe(copy));

    private static List<string> Describe(ICustomAttributeProvider place)
    {
        var attributes = place is MemberInfo member ? Attribute.GetCustomAttributes(member, inherit: true) : Attribute.GetCustomAttributes((ParameterInfo)place, inherit: true);
        return [.. attributes
            .Where(attribute => attribute is not StateMachineAttribute)
            .Select(attribute => $"{attribute.GetType().Name}({(attribute is ValueAttribute valued ? Describe(valued.Value) + valued.Note : "")})")
            .Order()];
    }

    private static string Describe(object? value) =>
        value is IList list ? $"[{string.Join(",", list.Cast<object?>().Select(Describe))}]:{value.GetType().Name}" : $"{value}:{value?.GetType().Name}";

    [Repeated("base")]
    [Local("base only")]
    [Passed("overridden")]
    public class Base
    {
        [Repeated("base")]
        public virtual string Name { get; set; } = "";

        [Local(typeof(int))]
        [return: Local(null)]
        public virtual T Inherited<T>([Local('c')] T value, params int[] rest) => value;

        [Repeated("base")]
        [Local("base only")]
        public virtual Task<int> RunAsync([Repeated("base")] int count, string? text, DayOfWeek? day, decimal price, CancellationToken token) => Task.FromResult(0);
    }

    [Noted]
    [Local(DayOfWeek.Friday)]
    [Passed(new object?[] { 1L, "a", DayOfWeek.Monday, null, new[] { DayOfWeek.Sunday } }, Note = "named")]
    [Repeated(1)]
    [Repeated(1)]
    [Typed<List<int>>]
    public class Service([Local("size")] int size = 7) : Base, IService
    {
        [Local(1.5f)]
        public override string Name { get; set; } = $"{size}";

        [Repeated(1)]
        [Local((byte)2)]
        [Typed<string>]
        [return: Passed("result")]
        public override async Task<int> RunAsync(
            [Repeated("own")] int count = 3, string? text = null, DayOfWeek? day = DayOfWeek.Friday, decimal price = 1.5m, CancellationToken token = default)
        {
            await Task.Yield();
            return count;
        }
    }

    [Local(DayOfWeek.Friday)]
    public sealed class Closed : Service;

    private abstract class ValueAttribute(object? value) : Attribute
    {
        public object? Value => value;

        public string? Note { get; set; }
    }

    [AttributeUsage(AttributeTargets.All, Inherited = false)]
    private sealed class LocalAttribute(object? value) : ValueAttribute(value);

    [AttributeUsage(AttributeTargets.All)]
    private sealed class PassedAttribute(object? value) : ValueAttribute(value);

    [AttributeUsage(AttributeTargets.All, AllowMultiple = true)]
    private sealed class RepeatedAttribute(object? value) : ValueAttribute(value);

    [AttributeUsage(AttributeTargets.All, Inherited = false)]
    private sealed class TypedAttribute<T>() : ValueAttribute(typeof(T));
}
