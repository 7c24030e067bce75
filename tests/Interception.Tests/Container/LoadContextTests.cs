using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;

namespace Interception.Tests;

[Collection(nameof(Alone))]
public class LoadContextTests
{
    [Fact]
    public void One_assembly_in_several_contexts_is_intercepted_in_each()
    {
        Type[] types = [typeof(Plugin), Load(new AssemblyLoadContext("one")), Load(new AssemblyLoadContext("two"))];
        using var container = Containers.Build(builder => builder.RegisterTypes(types).AsSelf());

        Assert.Equal(types, types.Select(type => Run(container.Resolve(type))));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_collectible_context_unloads_once_its_scope_is_gone(bool isFactory)
    {
        using var container = Containers.Build(_ => { });

        var context = UseAndUnload(container, isFactory);
        for (var i = 0; i < 20 && context.IsAlive; i++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        Assert.False(context.IsAlive);
    }

    [Fact]
    public void A_first_call_may_come_while_the_context_is_unloading()
    {
        var context = new AssemblyLoadContext("leaving", isCollectible: true);
        var type = Load(context);
        using var container = Containers.Build(builder => builder.RegisterType(type));
        var plugin = container.Resolve(type);

        context.Unload();

        Assert.Equal(type, Run(plugin));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_method_that_names_a_missing_assembly_does_not_stop_the_rest_of_its_class(bool isMarked)
    {
        var absent = Emit("Absent", _ => { });
        var type = Emit("Present", builder =>
        {
            builder.DefineMethod("Optional", MethodAttributes.Public, typeof(void), [absent]).GetILGenerator().Emit(OpCodes.Ret);
            builder.DefineMethod("Run", MethodAttributes.Public | MethodAttributes.Virtual).GetILGenerator().Emit(OpCodes.Ret);
        });
        using var container = Containers.Build(builder => builder.RegisterType(type), isMarked ? options => options.ForClassesAssignableTo(type).Append(new NotedAttribute()) : null);

        type.GetMethod("Run")!.Invoke(container.Resolve(type), null);

        Assert.Equal(isMarked ? ["Run"] : [], container.Notes());
        Assert.Equal(["Run"], container.Resolve<IDiscoveryService>().Providers.Single(provider => provider.Type == type).Methods.Select(method => method.Name));
    }

    // Each assembly gets a context of its own, so it cannot find the others.
    private static Type Emit(string name, Action<TypeBuilder> define)
    {
        var assembly = new PersistedAssemblyBuilder(new AssemblyName(name), typeof(object).Assembly);
        var type = assembly.DefineDynamicModule(name).DefineType(name, TypeAttributes.Public);
        define(type);
        type.CreateType();
        using var image = new MemoryStream();
        assembly.Save(image);
        image.Position = 0;
        return new AssemblyLoadContext(name).LoadFromStream(image).GetType(name)!;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference UseAndUnload(IContainer container, bool isFactory)
    {
        var context = new AssemblyLoadContext("plug-in", isCollectible: true);
        var type = Load(context);
        using (var scope = container.BeginLoadContextLifetimeScope(context, builder => _ = isFactory
            ? (object)builder.Register(_ => Activator.CreateInstance(type)!).As(type)
            : builder.RegisterType(type)))
        {
            Assert.Equal(type, Run(scope.Resolve(type)));
        }

        context.Unload();
        return new WeakReference(context, trackResurrection: true);
    }

    private static Type Load(AssemblyLoadContext context) => context.LoadFromAssemblyPath(typeof(Plugin).Assembly.Location).GetType(typeof(Plugin).FullName!)!;

    // The second method names a struct of the plug-in, so its generated types cannot be shared with other contexts.
    private static object? Run(object plugin)
    {
        var type = plugin.GetType().GetMethod(nameof(Plugin.Describe))!.Invoke(plugin, [null]);
        Assert.Equal(type, plugin.GetType().GetMethod(nameof(Plugin.Locate))!.Invoke(plugin, [null]));
        return type;
    }

    internal struct Place;

    [Answer]
    [CatchError]
    internal class Plugin
    {
        public virtual Type? Describe(Plugin? other) => null;
        public virtual Type? Locate(Place place) => null;
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class AnswerAttribute : AspectAttribute
    {
        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call) => call.AnswerWithAsync(call.TargetType);
    }
}
