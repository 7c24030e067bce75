using System.Reflection;

namespace Interception;

/// <summary>Lists the methods that a proxy type has to override.</summary>
internal static class ProxyLayout
{
    private const BindingFlags Instance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    public static List<ProxyMember> MembersOf(ProxyShape shape) => [.. shape.Kind == ProxyKind.Subclass ? Overrides(shape) : Forwarders(shape)];

    // An explicit or default implementation cannot be overridden, but its interface can be implemented again.
    private static IEnumerable<ProxyMember> Overrides(ProxyShape shape) =>
        shape.Slots.Concat(shape.Enclosed).SelectMany((method, slot) => (method.IsOverridable ? [method.Info] : method.Implements).Select(declaration =>
        {
            var body = shape.RuntimeType == shape.RealType ? method.Info : ImplementationIn(shape.RuntimeType, declaration);
            return new ProxyMember(method.IsOverridable ? body : declaration, body, method, slot < shape.Slots.Length ? slot : -1);
        }));

    private static MethodInfo ImplementationIn(Type type, MethodInfo declaration)
    {
        if (!declaration.DeclaringType!.IsInterface)
        {
            return type.GetMethods(Instance).First(method => MethodKey.OfSlot(method) == MethodKey.OfSlot(declaration));
        }

        var map = type.GetInterfaceMap(declaration.DeclaringType);
        return map.TargetMethods[Array.FindIndex(map.InterfaceMethods, method => method.MetadataToken == declaration.MetadataToken)];
    }

    private static IEnumerable<ProxyMember> Forwarders(ProxyShape shape)
    {
        var originals = new Dictionary<MethodKey, (ClassMethod Method, int Slot)>();
        var withoutSlot = MethodScanner.Scan(shape.RealType).Select(method => (Method: method, Slot: -1));
        var withSlot = shape.Slots.Select((method, slot) => (Method: method, Slot: slot));
        foreach (var original in withoutSlot.Concat(withSlot))
        {
            foreach (var declaration in original.Method.Declarations)
            {
                originals[MethodKey.OfSlot(declaration)] = original;
            }
        }

        var inherited = MethodScanner.Scan(shape.BaseType).Where(method => method.IsOverridable).Select(method => method.Info);
        var ofObject = shape.BaseType.GetMethods().Where(method => method is { IsVirtual: true } && method.DeclaringType == typeof(object));
        var ofInterfaces = shape.RuntimeType.GetInterfaces()
            .Where(contract => contract != CastleProxies.Mark)
            .SelectMany(contract => contract.GetMethods(MethodScanner.Declared))
            .Where(method => method is { IsVirtual: true, IsFinal: false });

        foreach (var declaration in inherited.Concat(ofObject).Concat(ofInterfaces).Where(method => !IsFinalizer(method)))
        {
            var (original, slot) = originals.GetValueOrDefault(MethodKey.OfSlot(declaration), (new ClassMethod(declaration), -1));
            yield return new ProxyMember(declaration, declaration.IsStatic ? ImplementationIn(shape.RuntimeType, declaration) : declaration, original, slot);
        }
    }

    private static bool IsFinalizer(MethodInfo method) => method.Name == "Finalize" && method.GetBaseDefinition().DeclaringType == typeof(object);
}
