using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>
/// Emits a proxy type that is constructed in place of the class.
/// <code>
/// sealed class Orders : Shop.Orders
/// {
///     Receiver receiver;                          // read as null until a container attaches the object
///
///     public Orders(IClock clock) : base(clock) { }
///
///     private int Add(int a, int b)               // overrides Shop.Orders.Add explicitly
///         => receiver is null ? base.Add(a, b) : ((IRelay)RelayEntry.NewFrame(receiver, 0)).Call(a, b);
/// }
/// </code>
/// Because the overrides are private, reflection on the proxy type finds the original methods themselves.
/// </summary>
internal sealed class SubclassEmitter(ProxyModule module, ProxyShape shape) : ProxyEmitter(module, shape)
{
    private static readonly MethodInfo Detached = typeof(Receiver).GetProperty(nameof(Receiver.Detached))!.GetMethod!;
    private static readonly MethodInfo ReceiverOf = typeof(Receiver).GetMethod(nameof(Receiver.Of))!;
    private static readonly MethodInfo EnterScope = typeof(SelfCallScope).GetMethod(nameof(SelfCallScope.Enter))!;
    private static readonly MethodInfo ExitScope = typeof(SelfCallScope).GetMethod(nameof(SelfCallScope.Dispose))!;

    protected override OpCode CallOfRealMethod => OpCodes.Call;

    protected override IEnumerable<ProxyMember> ListMembers() =>
        Shape.Intercepted
            .SelectMany(OverridesOf)
            .Concat(Shape.OnlyTracked.SelectMany(method => OverridesOf(method, index: -1)));

    protected override Type[] InterfacesFor(List<ProxyMember> members) =>
        [.. members.Select(member => member.Declaration.DeclaringType!).Where(type => type.IsInterface).Distinct()];

    // An interface that the proxy lists again binds its other members to public methods of the same name.
    protected override bool WouldImplementAnother(ProxyMember member) => Shape.Intercepted
        .Where(method => !method.IsOverridable)
        .SelectMany(method => method.Implements)
        .SelectMany(declaration => declaration.DeclaringType!.GetInterfaces().Append(declaration.DeclaringType))
        .SelectMany(contract => contract.GetMethods())
        .Any(other => other.Name == member.Declaration.Name && !member.Original.Implements.Contains(other));

    protected override void EmitMethod(ILGenerator il, ProxyMember member, StubEmitter stubs)
    {
        if (!member.IsIntercepted)
        {
            EmitTrackedCall(il, member, stubs);
            return;
        }

        var attached = il.DefineLabel();
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldflda, stubs.ReceiverField);
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Call, ReceiverOf);
        il.Emit(OpCodes.Brtrue, attached);
        EmitBaseCall(il, member);
        il.Emit(OpCodes.Ret);
        il.MarkLabel(attached);
        stubs.EmitRelayCall(il, member);
    }

    protected override void DefineConstructors(ConstructorEmitter constructors, FieldInfo receiver) =>
        constructors.Copy(
        emitStart: (il, original) =>
        {
            il.Emit(OpCodes.Ldarg_0);
            StubEmitter.LoadArguments(il, original);
            il.Emit(OpCodes.Call, original);
            il.Emit(OpCodes.Ldarg_0);
            il.Emit(OpCodes.Call, Detached);
            il.Emit(OpCodes.Stfld, receiver);
        },
        emitTarget: (il, _) => il.Emit(OpCodes.Ldarg_0));

    private static void EmitBaseCall(ILGenerator il, ProxyMember member)
    {
        il.Emit(OpCodes.Ldarg_0);
        StubEmitter.LoadArguments(il, member.Declaration);
        il.Emit(OpCodes.Call, member.Body);
    }

    // using (SelfCallScope.Enter(receiver)) return base.Method(...);
    private static void EmitTrackedCall(ILGenerator il, ProxyMember member, StubEmitter stubs)
    {
        var scope = il.DeclareLocal(typeof(SelfCallScope));
        var result = member.Body.ReturnType == typeof(void) ? null : il.DeclareLocal(member.Body.ReturnType);
        stubs.LoadReceiver(il);
        il.Emit(OpCodes.Call, EnterScope);
        il.Emit(OpCodes.Stloc, scope);
        il.BeginExceptionBlock();
        EmitBaseCall(il, member);
        if (result is not null)
        {
            il.Emit(OpCodes.Stloc, result);
        }

        il.BeginFinallyBlock();
        il.Emit(OpCodes.Ldloca, scope);
        il.Emit(OpCodes.Call, ExitScope);
        il.EndExceptionBlock();
        if (result is not null)
        {
            il.Emit(OpCodes.Ldloc, result);
        }
    }

    // An explicit or default implementation cannot be overridden, but its interface can be implemented again.
    private IEnumerable<ProxyMember> OverridesOf(ClassMethod method, int index)
    {
        foreach (var declaration in method.IsOverridable ? [method.Info] : method.Implements)
        {
            var body = Shape.RuntimeType == Shape.RealType ? method.Info : ImplementationOf(declaration);
            yield return new(method.IsOverridable ? body : declaration, body, method, index);
        }
    }
}
