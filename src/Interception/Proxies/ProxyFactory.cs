using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>Makes the proxies of one planned service. The proxy type is generated when it is first needed.</summary>
/// <param name="shape">The type to generate.</param>
/// <param name="calls">What to run, for each of the shape's intercepted methods.</param>
/// <param name="guardedClass">
/// The class, if it has woven guards. They have to be told that a proxy asks them, or they count as skipped.
/// </param>
internal sealed class ProxyFactory(ProxyShape shape, CallPlan[] calls, WovenClass? guardedClass)
{
    private Generated? _generated;

    public Type Type => Ready.Type.Type;

    private Generated Ready => _generated ??= Generate();

    /// <summary>Generates now all the types that resolves and calls would.</summary>
    public void Precompile() => Array.ForEach(Ready.Type.Relays, relay => _ = relay.Construct);

    /// <summary>The subclass's constructor that calls <paramref name="original"/>.</summary>
    public ConstructorInfo ConstructorFor(ConstructorInfo original) =>
        Type.GetConstructor(
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.ExactBinding,
            Array.ConvertAll(original.GetParameters(), parameter => parameter.ParameterType))!;

    /// <summary>A forwarding proxy that has yet to be connected to its target.</summary>
    public object NewShell()
    {
        var proxy = RuntimeHelpers.GetUninitializedObject(Type);
#pragma warning disable CA1816 // The shell never ran a constructor, so it must not run the class's finalizer.
        GC.SuppressFinalize(proxy);
#pragma warning restore CA1816
        return proxy;
    }

    /// <summary>Starts interception on a proxy, and returns it. A subclass is its own target.</summary>
    public object Connect(object proxy, object target, ObjectContext context)
    {
        var ready = Ready;
        guardedClass?.NoteProxy(CastleProxies.Innermost(target));
        ready.Type.ReceiverField.SetValue(proxy, new Receiver(proxy, target, context, ready.Methods));
        return proxy;
    }

    private Generated Generate()
    {
        // Lets the trimmer remove Castle and the emitter.
        var type = Platform.IsTrimmed ? throw new UnreachableException() : ProxyType.For(shape);
        var entries = calls.Select((call, index) => new RelayEntry(call, type.Bodies[index], type.Relays[index]));
        return new Generated(type, [.. entries]);
    }

    private sealed record Generated(ProxyType Type, MethodEntry[] Methods);
}
