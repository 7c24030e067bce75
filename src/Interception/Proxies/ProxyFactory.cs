using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>Makes the proxies of one planned service. The proxy type is generated when it is first needed.</summary>
internal sealed class ProxyFactory
{
    private readonly ServiceCalls _calls;
    private readonly ProxyShape _shape;
    private Generated? _generated;

    public ProxyFactory(ServicePlan plan, ServiceCalls calls)
    {
        _calls = calls;
        var slots = Array.ConvertAll(_calls.ByProxy, call => call.Scanned.Method);
        _shape = new ProxyShape(plan.Type, plan.Registered.RuntimeType, plan.Proxy, plan.BaseType, slots)
        {
            Enclosed = Array.FindAll(_calls.OnlyTracked, method => method.IsOverridable && Signatures.CanCopy(method.Info)),
            AttachesItself = plan.Registered.IsConstructedByType,
        };
    }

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
    public object Connect(object proxy, object target, IServiceProvider services, object?[] components, Origin? origin)
    {
        var ready = Ready;
        ready.Type.ReceiverField.SetValue(proxy, new Receiver(proxy, target, services, components, ready.Methods) { Origin = origin });
        return proxy;
    }

    private Generated Generate()
    {
        // Lets the trimmer remove Castle and the emitter.
        var type = Platform.IsTrimmed ? throw new UnreachableException() : ProxyType.For(_shape);
        return new Generated(type, [.. _calls.ByProxy.Select((call, slot) => new RelayEntry(call, type.Bodies[slot], type.Relays[slot]))]);
    }

    private sealed record Generated(ProxyType Type, MethodEntry[] Methods);
}
