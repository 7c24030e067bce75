using System.Reflection;
using Castle.DynamicProxy;

namespace Interception.Tests;

[Collection(nameof(Alone))]
public class GenerationTests
{
    [Fact]
    public void Methods_that_differ_only_in_their_classes_share_one_Castle_type_and_keep_their_own_chains()
    {
        using var container = Containers.Build(builder => builder.RegisterTypes(typeof(Left), typeof(Right)));
        var (left, right) = (container.Resolve<Left>(), container.Resolve<Right>());

        Assert.Equal("a", left.Text(default, "a"));
        Assert.Equal([1], left.Numbers(default, [1]));
        Assert.Equal(new Version(2, 0), right.Parse(default, "2.0"));

        Assert.Equal(["Text", "Numbers", "right"], container.Notes());
        Assert.Single(CastleTypesFor<Shared>());
    }

    [Fact]
    public void A_method_has_no_Castle_type_before_its_first_call()
    {
        using var container = Containers.With<Holder<Late>>();
        var service = container.Resolve<Holder<Late>>();
        Assert.Empty(CastleTypesFor<Late>());

        service.Take(default);

        Assert.Single(CastleTypesFor<Late>());
    }

    [Fact]
    public void PrecompileProxies_leaves_no_type_to_the_first_call()
    {
        using var container = Containers.With<Holder<Early>>(options => options.PrecompileProxies = true);

        Assert.Single(CastleTypesFor<Early>());
    }

    [Fact]
    public void First_resolves_and_first_calls_may_come_on_many_threads_at_once()
    {
        var types = new List<Type> { typeof(Raced) };
        while (types.Count < 24)
        {
            types.Add(typeof(Box<>).MakeGenericType(types[^1]));
        }

        using var container = Containers.Build(builder => builder.RegisterGeneric(typeof(Holder<>)));

        Parallel.ForEach(types.SelectMany(type => Enumerable.Repeat(type, 4)), new() { MaxDegreeOfParallelism = 8 }, type =>
        {
            var holder = typeof(Holder<>).MakeGenericType(type);
            holder.GetMethod(nameof(Holder<>.Take))!.Invoke(container.Resolve(holder), [null]);
        });

        Assert.Equal(Enumerable.Repeat("Take", 96), container.Notes());
    }

    private static IEnumerable<Type> CastleTypesFor<TParameter>() =>
        AppDomain.CurrentDomain.GetAssemblies().Where(assembly => assembly.IsDynamic).SelectMany(FinishedTypes)
            .Where(typeof(IProxyTargetAccessor).IsAssignableFrom)
            .Where(type => type.GetMethods().SelectMany(method => method.GetParameters()).Any(parameter => parameter.ParameterType == typeof(TParameter)));

    private static IEnumerable<Type> FinishedTypes(Assembly assembly)
    {
        try
        {
            return assembly.GetTypes();
        }
        catch (ReflectionTypeLoadException error)
        {
            return error.Types.OfType<Type>();
        }
    }

    internal struct Shared;

    internal struct Late;

    internal struct Early;

    internal struct Raced;

    internal struct Box<T>;

    [Noted]
    internal class Left
    {
        public virtual string Text(Shared key, string text) => text;
        public virtual int[] Numbers(Shared key, int[] numbers) => numbers;
    }

    [Noted("right")]
    internal class Right
    {
        public virtual Version Parse(Shared key, string text) => Version.Parse(text);
    }

    [Noted]
    internal class Holder<T>
    {
        public virtual T Take(T value) => value;
    }
}
