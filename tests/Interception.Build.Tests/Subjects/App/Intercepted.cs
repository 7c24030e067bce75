using System.Reflection;
using System.Reflection.Metadata;
using Autofac;
using Interception;
using Interception.Autofac;
using Library;

namespace App;

/// <summary>Each scenario makes one kind of call on a container's service, and lists the methods that were intercepted.</summary>
public static class Intercepted
{
    public static object Self() => Calls<Caller>(caller => caller.Self());

    public static object Conditional() => Calls<Caller>(caller => caller.Conditional(caller));

    public static object MethodGroup() => Calls<Caller>(caller => caller.MethodGroup());

    public static object MethodGroupOfAnother() => Calls<Caller>(caller => caller.MethodGroupOf(caller));

    public static object GenericMethodGroup() => Calls<Caller>(caller => caller.GenericMethodGroup());

    public static object Lambda() => Calls<Caller>(caller => caller.Lambda(1));

    public static object LocalFunction() => Calls<Caller>(caller => caller.LocalFunction());

    public static object Async() => Calls<Caller>(caller => caller.Async().Result);

    public static object Iterator() => Calls<Caller>(caller => caller.Iterator().Single());

    public static object GenericMethod() => Calls<Caller>(caller => caller.OwnGeneric());

    public static object Accessor() => Calls<Caller>(caller => caller.OwnProperty());

    public static object GenericClass() => Calls<Box<string>>(box => box.Self("") + box.MethodGroup("") + box.OwnGeneric());

    public static object InterfaceImplementation() => Calls<Job>(job => job.Self());

    public static object SealedOverrideAndProtected() => Calls<Tile>(tile => tile.Self());

    public static object InheritedFromUnmarkedBase() => Calls<OfUnmarkedBase>(service => service.Inherited());

    public static object OtherProject() => Calls<Caller>(caller => caller.Target());

    public static object OtherProjectConditional() => Calls<Caller>(caller => caller?.Target());

    public static object OtherProjectMethodGroup() => Calls<Caller>(caller => ((Func<int>)caller.Target)());

    public static object OtherProjectInternal() => Calls<Caller>(caller => caller?.Internal());

    public static object OtherProjectOverload() => Calls<Caller>(caller => caller?.Overload(1));

    public static object OtherProjectInterfaceImplementation() => Calls<Job>(job => job?.Target());

    public static object OtherProjectInParameter() => Calls<Ruler>(ruler => ruler?.Measure(1) + ((IMeasure)ruler).Measure(1));

    public static object InParameterOfGenericClass() => Calls<Shelf<int>>(shelf => shelf.Self(1));

    public static object InternalClass() => Calls<ForeignMarker>(service =>
    {
        service?.Run();
        return null;
    });

    public static object InternalInterface() => Calls<Vault>(vault => ((IVault)vault).Open(new Secret()));

    public static object InternalMembers() => Calls<Vault>(vault => vault.Self());

    public static object PrivateNestedClass() => Calls<Nested>(nested => nested.Run());

    public static object FileLocalClass() => Calls<FileLocal>(local => local.Run());

    public static object ManualsExample() => StandardErrorOf(() => Calls<OrderService>(orders => orders.Place("book")));

    public static object ByRule() => Calls<Library.Globbed.Deep.Service>(service => service?.Run(1), MarkEveryMethod);

    public static object ByRuleOnAClosedClass() => Calls<Unmarked>(_ => null, MarkEveryMethod);

    public static object LeftClosed() => Calls<MarkedCallback>(_ => null);

    public static object BaseCallToAPlainMethod() => Calls<CallsPlainBase>(service => service.Base());

    public static object BaseCalls() =>
        Calls<Tile>(tile => tile.Base() + tile.BaseInLambda() + tile.BaseAsMethodGroup() + tile.BaseInAsync().Result);

    public static object OtherProjectBaseCalls() => Calls<ForeignTile>(tile => tile.Base() + tile.BaseInLambda());

    public static object BaseInAnotherAssembly() => Calls<OfClosedBase>(service => service.Inherited());

    public static object UnsealedSubclass() => Calls<OpenWorker>(worker => worker.Own());

    public static object SealedSubclass() => Calls<SealedWorker>(worker => worker.Own());

    public static object InheritedImplementation() => Calls<OpenWorker>(worker => ((IWork)worker).Work());

    public static object InheritedImplementationWithInParameter() => Calls<OpenWorker>(worker => ((IWork)worker).Weigh(1));

    public static object InheritedWovenAttribute() => Calls<OfAlwaysWoven>(service => service.Own());

    public static object DefaultInterfaceMethod() => Calls<Shapes<int>>(shapes => ((ISource<int>)shapes).Default());

    public static object AwkwardSignatures() => Calls<Shapes<string>>(Behaviour.Use);

    public static object InheritedGuard() => Refusals<OfForeignGuard>(service => service.Run());

    public static object GuardOfAComposite() => Refusals<OfForeignComposite>(service => service.Run());

    public static object MandatoryMarker() => Refusals<OfForeignMandatory>(service => service.Run());

    public static object HotReloadOfABaseClass() => HotReload(typeof(UnmarkedBase));

    public static object HotReloadOfAClassWithNoProxyYet() => HotReload(typeof(MarkedMethod));

    public static object HotReloadOfAnotherClass() => HotReload(typeof(Sibling));

    // Calls the library as the hot reload agent does after an edit.
    private static string HotReload(Type edited) => StandardErrorOf(() =>
    {
        Calls<OfUnmarkedBase>(service => service.Inherited());
        foreach (var handler in typeof(MarkerAttribute).Assembly.GetCustomAttributes<MetadataUpdateHandlerAttribute>())
        {
            handler.HandlerType.GetMethod("UpdateApplication", BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic).Invoke(null, [new[] { edited }]);
        }
    });

    private static string StandardErrorOf(Action action)
    {
        var (original, text) = (Console.Error, new StringWriter());
        Console.SetError(text);
        action();
        Console.SetError(original);
        return text.ToString();
    }

    private static void MarkEveryMethod(InterceptionOptions options) => options.ForMethods(_ => true).Append(new SeenAttribute());

    private static string Calls<TService>(Func<TService, object> use, Action<InterceptionOptions> configure = null)
    {
        var builder = new ContainerBuilder();
        builder.RegisterInterception(configure);
        builder.RegisterType<TService>();
        try
        {
            using var container = builder.Build();
            SeenAttribute.Calls.Clear();
            use(container.Resolve<TService>());
            return string.Join(",", SeenAttribute.Calls);
        }
        catch (InterceptionException error)
        {
            return error.Message;
        }
    }

    // What a call gives in a container with interception, and in one without.
    private static (string, string) Refusals<TService>(Func<TService, object> use)
    {
        return (Outcome(new ContainerBuilder().RegisterInterception()), Outcome(new ContainerBuilder()));

        string Outcome(ContainerBuilder builder)
        {
            builder.RegisterType<TService>();
            using var container = builder.Build();
            try
            {
                use(container.Resolve<TService>());
                return "ran";
            }
            catch (GuardRefusedException)
            {
                return "refused";
            }
            catch (InterceptionException error)
            {
                return error.Problems[0].Id;
            }
        }
    }

    private sealed class Nested
    {
        [Seen]
        public int Run() => 1;
    }
}

file sealed class FileLocal
{
    [Seen]
    public int Run() => 1;
}
