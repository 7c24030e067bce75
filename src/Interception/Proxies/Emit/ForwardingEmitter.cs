using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>
/// Emits a proxy type that stands in front of the real object. It derives from a class as an empty shell, whose
/// constructor never runs.
/// <code>
/// sealed class Orders : object, IOrders
/// {
///     Receiver receiver;
///
///     public int Add(int a, int b) => ((IRelay)RelayEntry.NewFrame(receiver, 0)).Call(a, b);
///
///     public int Count() => ((IOrders)receiver.Target).Count();      // no marker
/// }
/// </code>
/// </summary>
internal sealed class ForwardingEmitter(ProxyModule module, ProxyShape shape) : ProxyEmitter(module, shape)
{
    private static readonly MethodInfo Target = typeof(Receiver).GetProperty(nameof(Receiver.Target))!.GetMethod!;
    private static readonly MethodInfo Conceal = typeof(Receiver).GetMethod(nameof(Receiver.Conceal))!;
    private static readonly MethodInfo Reveal = typeof(Proxy).GetMethod(nameof(Proxy.Reveal), MethodScanner.Declared)!;
    private static readonly MethodInfo SuppressFinalize = typeof(GC).GetMethod(nameof(GC.SuppressFinalize))!;

    protected override OpCode CallOfRealMethod => OpCodes.Callvirt;

    private Type[] Interfaces =>
        Array.FindAll(Shape.RuntimeType.GetInterfaces(), contract => contract != CastleProxies.Mark);

    // Every method that a caller can reach has to be passed on, whether or not it is intercepted.
    protected override IEnumerable<ProxyMember> ListMembers()
    {
        var originals = new Dictionary<MethodKey, (ClassMethod Method, int Index)>();
        var plain = MethodScanner.Scan(Shape.RealType).Select(method => (Method: method, Index: -1));
        var intercepted = Shape.Intercepted.Select((method, index) => (Method: method, Index: index));
        foreach (var original in plain.Concat(intercepted))
        {
            foreach (var declaration in original.Method.Declarations)
            {
                originals[MethodKey.OfSlot(declaration)] = original;
            }
        }

        var inherited = MethodScanner.Scan(Shape.BaseType)
            .Where(method => method.IsOverridable)
            .Select(method => method.Info);
        var ofObject = Shape.BaseType.GetMethods()
            .Where(method => method.IsVirtual && method.DeclaringType == typeof(object));
        var ofInterfaces = Interfaces
            .SelectMany(contract => contract.GetMethods(MethodScanner.Declared))
            .Where(method => method is { IsVirtual: true, IsFinal: false });

        var virtuals = inherited.Concat(ofObject).Concat(ofInterfaces);
        foreach (var declaration in virtuals.Where(method => !IsFinalizer(method)))
        {
            var (original, index) = originals.GetValueOrDefault(
                MethodKey.OfSlot(declaration), (new ClassMethod(declaration), -1));
            var body = declaration.IsStatic ? ImplementationOf(declaration) : declaration;
            yield return new(declaration, body, original, index);
        }
    }

    protected override Type[] InterfacesFor(List<ProxyMember> members) => Interfaces;

    protected override void EmitMethod(ILGenerator il, ProxyMember member, StubEmitter stubs)
    {
        if (member.Declaration.IsStatic)
        {
            StubEmitter.LoadArguments(il, member.Declaration);
            il.Emit(OpCodes.Call, member.Body);
            return;
        }

        if (member.IsIntercepted)
        {
            stubs.EmitRelayCall(il, member);
        }
        else
        {
            EmitPlainCall(il, member, stubs);
        }

        // A method that returns `this` must not hand out the real object.
        var returned = member.Declaration.ReturnType;
        if (!returned.IsValueType && returned.IsAssignableFrom(Shape.RuntimeType))
        {
            stubs.LoadReceiver(il);
            il.Emit(OpCodes.Call, Conceal.MakeGenericMethod(returned));
        }
    }

    protected override void DefineConstructors(ConstructorEmitter constructors, FieldInfo receiver)
    {
        if (!Shape.AttachesItself)
        {
            constructors.DefineUnusable();
            return;
        }

        constructors.Copy(
            emitStart: (il, _) =>
            {
                // The shell runs no constructor of its base class, so it must not run the finalizer.
                il.Emit(OpCodes.Ldarg_0);
                il.Emit(OpCodes.Call, SuppressFinalize);
            },
            emitTarget: (il, original) =>
            {
                StubEmitter.LoadArguments(il, original);
                il.Emit(OpCodes.Newobj, original);
                il.Emit(OpCodes.Box, Shape.RuntimeType);
            });
    }

    private static void EmitPlainCall(ILGenerator il, ProxyMember member, StubEmitter stubs)
    {
        stubs.LoadReceiver(il);
        il.Emit(OpCodes.Call, Target);
        StubEmitter.LoadArguments(il, member.Declaration);
        if (ClassComparedBy(member.Declaration) is { } other)
        {
            il.Emit(OpCodes.Call, Reveal.MakeGenericMethod(other));
        }

        il.Emit(OpCodes.Callvirt, member.Body);
    }

    /// <summary>The reference type that an <c>Equals</c> method takes. Null for any other method.</summary>
    private static Type? ClassComparedBy(MethodInfo method)
    {
        if (method.Name != nameof(Equals) || method.GetParameters() is not [var other])
        {
            return null;
        }

        return other.ParameterType is { IsValueType: false, IsByRef: false, ContainsGenericParameters: false } type
            ? type
            : null;
    }

    private static bool IsFinalizer(MethodInfo method) =>
        method.Name == "Finalize" && method.GetBaseDefinition().DeclaringType == typeof(object);
}
