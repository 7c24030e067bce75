using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>Makes the proxies of one planned service. The proxy type is generated when it is first needed.</summary>
internal sealed class ProxyFactory
{
    private readonly CallPlan[] _calls;
    private readonly int _partCount;
    private readonly ProxyShape _shape;
    private Generated? _generated;

    public ProxyFactory(ServicePlan plan)
    {
        Components = [.. plan.ComponentSteps.Select(step => step.Component!).Distinct()];
        var partCount = Components.Length;
        var methods = plan.AllMethods
            .Where(method => method.IsIntercepted || (plan.TracksSelfCalls && MarksBoundary(method.Scanned.Method)))
            .ToLookup(method => method.IsIntercepted || SignatureCheck.Find(method.Scanned.Method) is null);
        _calls = [.. methods[true].Select(method => new CallPlan(plan.Metadata, method.Scanned, Array.ConvertAll(method.Chain, AssignSlots), plan.TracksSelfCalls))];
        _partCount = partCount;
        _shape = new ProxyShape(plan.Type, plan.Registered.RuntimeType, plan.Proxy, plan.BaseType, Array.ConvertAll(_calls, call => call.Scanned.Method))
        {
            Enclosed = [.. methods[false].Select(method => method.Scanned.Method).Where(method => method.IsOverridable && Signatures.CanCopy(method.Info))],
        };

        Step AssignSlots(Step step) => step.Component is null
            ? step
            : step with { ComponentSlot = Array.IndexOf(Components, step.Component), AdapterSlot = step.Adapt is null ? 0 : partCount++ };
    }

    /// <summary>What the container has to build for each instance, in the order of <see cref="NewParts"/>.</summary>
    public Type[] Components { get; }

    public Type Type => Ready.Type.Type;

    private Generated Ready => _generated ??= Generate();

    /// <summary>Generates now all the types that resolves and calls would.</summary>
    public void Precompile() => Array.ForEach(Ready.Type.Relays, relay => _ = relay.Construct);

    /// <summary>An array whose first places are for the instances of <see cref="Components"/>.</summary>
    public object?[] NewParts() => _partCount == 0 ? [] : new object?[_partCount];

    /// <summary>The subclass's constructor that calls <paramref name="original"/>.</summary>
    public ConstructorInfo ConstructorFor(ConstructorInfo original) =>
        Type.GetConstructor(
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.ExactBinding,
            Array.ConvertAll(original.GetParameters(), parameter => parameter.ParameterType))!;

    /// <summary>Starts interception on a constructed subclass proxy.</summary>
    public void Attach(object proxy, IServiceProvider services, object?[] parts) => Connect(proxy, proxy, services, parts);

    /// <summary>Makes a forwarding proxy.</summary>
    public object Wrap(object target, IServiceProvider services, object?[] parts)
    {
        var proxy = RuntimeHelpers.GetUninitializedObject(Type);
#pragma warning disable CA1816 // The shell never ran a constructor, so it must not run the class's finalizer.
        GC.SuppressFinalize(proxy);
#pragma warning restore CA1816
        Connect(proxy, target, services, parts);
        return proxy;
    }

    // Public methods with no chain of their own are still the object's own code.
    private static bool MarksBoundary(ClassMethod method) =>
        (method.IsOverridable || method.IsInterfaceOnly)
        && (method.LeftOutBecause is null
            || (method.Info is { IsSpecialName: false } info && (info.IsPublic || method.IsDisposal) && !Framework.Owns(info.DeclaringType!) && !info.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false)));

    private void Connect(object proxy, object target, IServiceProvider services, object?[] parts)
    {
        var ready = Ready;
        ready.Type.ReceiverField.SetValue(proxy, new Receiver(proxy, target, services, parts, ready.Methods));
    }

    private Generated Generate()
    {
        var type = ProxyType.For(_shape);
        return new Generated(type, [.. _calls.Select((call, slot) => new RelayEntry(call, type.Bodies[slot], type.Relays[slot]))]);
    }

    private sealed record Generated(ProxyType Type, MethodEntry[] Methods);
}
