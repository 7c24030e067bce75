using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>Emits a proxy type's overrides, which lead into the relay or straight on to the target.</summary>
internal sealed class StubEmitter(TypeBuilder type, ProxyModule module, ProxyShape shape, FieldInfo receiver, RelayType[] relays)
{
    private static readonly MethodInfo ReceiverOf = typeof(Receiver).GetMethod(nameof(Receiver.Of))!;
    private static readonly MethodInfo NewFrame = typeof(RelayEntry).GetMethod(nameof(RelayEntry.NewFrame))!;
    private static readonly MethodInfo Lend = typeof(CallerVariable).GetMethod(nameof(CallerVariable.Lend))!;
    private static readonly MethodInfo LendRefStruct = typeof(CallerVariable).GetMethod(nameof(CallerVariable.LendRefStruct))!;
    private static readonly MethodInfo Conceal = typeof(Receiver).GetMethod(nameof(Receiver.Conceal))!;
    private static readonly MethodInfo Reveal = typeof(Proxy).GetMethod(nameof(Proxy.Reveal), BindingFlags.Static | BindingFlags.NonPublic)!;
    private static readonly MethodInfo Enter = typeof(SelfCallScope).GetMethod(nameof(SelfCallScope.Enter))!;
    private static readonly MethodInfo Exit = typeof(SelfCallScope).GetMethod(nameof(SelfCallScope.Dispose))!;
    private static readonly MethodInfo Target = typeof(Receiver).GetProperty(nameof(Receiver.Target))!.GetMethod!;

    private readonly AttributeCopier _attributes = new(module);
    private readonly HashSet<string> _signatures = [];

    /// <summary>The public stubs, which stand in for the real class's methods on a proxy that does not inherit them.</summary>
    public Dictionary<MethodKey, MethodBuilder> Visible { get; } = [];

    public void Define(ProxyMember member)
    {
        var stub = Declare(member);
        type.DefineMethodOverride(stub, member.Declaration);
        var il = stub.GetILGenerator();
        if (member.Declaration.IsStatic)
        {
            LoadArguments(il, member, first: 0);
            il.Emit(OpCodes.Call, member.Body);
        }
        else if (shape.Kind == ProxyKind.Forwarding)
        {
            EmitForwarder(il, member);
        }
        else if (member.Slot >= 0)
        {
            EmitOverride(il, member);
        }
        else
        {
            EmitEnclosure(il, member);
        }

        il.Emit(OpCodes.Ret);
    }

    private MethodBuilder Declare(ProxyMember member)
    {
        var original = member.Original.Info;
        var parameterTypes = string.Join<Type>(",", original.GetParameters().Select(parameter => parameter.ParameterType));
        var isFirst = _signatures.Add($"{original.Name}`{original.GetGenericArguments().Length}({parameterTypes})");
        var isVisible = isFirst && HasToBeVisible(member);
        var name = isFirst ? original.Name : $"{original.Name}<{_signatures.Count}>";
        _signatures.Add(name);
        var stub = type.DefineMethod(name, AttributesOf(original, isVisible));
        Signatures.Copy(member.Declaration, stub, module);

        // The runtime leaves methods with this flag out of stack traces, and reflection shows no attribute for it.
        stub.SetImplementationFlags(MethodImplAttributes.AggressiveInlining);
        if (isVisible)
        {
            Visible[MethodKey.Of(original)] = stub;
        }

        // Private stubs need the attributes too: interface maps and delegates lead to them.
        MethodInfo[] declarations = [original, .. member.Original.Overrides];
        _attributes.CopyAll(declarations, stub.SetCustomAttribute);
        _attributes.CopyParameter(Array.ConvertAll(declarations, method => method.ReturnParameter), stub.DefineParameter);
        foreach (var parameter in original.GetParameters())
        {
            _attributes.CopyParameter(Array.ConvertAll(declarations, method => method.GetParameters()[parameter.Position]), stub.DefineParameter);
        }

        return stub;
    }

    private bool HasToBeVisible(ProxyMember member)
    {
        var original = member.Original.Info;
        if (!original.IsPublic || original.DeclaringType!.IsInterface || original.DeclaringType == typeof(object))
        {
            return false;
        }

        // Reflection takes a property's accessors from the last override, and a private one would hide the property.
        var overridesAccessor = member.Declaration is { IsSpecialName: true, DeclaringType.IsInterface: false };
        return !shape.InheritsReal || (overridesAccessor && !WouldImplementAnother(member));
    }

    private static MethodAttributes AttributesOf(MethodInfo original, bool isVisible)
    {
        var access = isVisible ? MethodAttributes.Public | (original.Attributes & MethodAttributes.SpecialName) : MethodAttributes.Private;
        var binding = original.IsStatic ? MethodAttributes.Static : MethodAttributes.Virtual | MethodAttributes.Final | MethodAttributes.NewSlot;
        return access | binding | MethodAttributes.HideBySig;
    }

    // An interface that the proxy lists again binds its other members to public methods of the same name.
    private bool WouldImplementAnother(ProxyMember member) =>
        shape.Kind == ProxyKind.Subclass
        && shape.Slots.Where(slot => !slot.IsOverridable).SelectMany(slot => slot.Implements)
            .SelectMany(declaration => declaration.DeclaringType!.GetInterfaces().Append(declaration.DeclaringType))
            .SelectMany(contract => contract.GetMethods())
            .Any(other => other.Name == member.Declaration.Name && !member.Original.Implements.Contains(other));

    private void EmitOverride(ILGenerator il, ProxyMember member)
    {
        var attached = il.DefineLabel();
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldflda, receiver);
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Call, ReceiverOf);
        il.Emit(OpCodes.Brtrue, attached);
        il.Emit(OpCodes.Ldarg_0);
        LoadArguments(il, member, first: 1);
        il.Emit(OpCodes.Call, member.Body);
        il.Emit(OpCodes.Ret);
        il.MarkLabel(attached);
        EmitRelayCall(il, member);
    }

    // using (SelfCallScope.Enter(receiver)) return base.Method(...);
    private void EmitEnclosure(ILGenerator il, ProxyMember member)
    {
        var scope = il.DeclareLocal(typeof(SelfCallScope));
        var result = member.Body.ReturnType == typeof(void) ? null : il.DeclareLocal(member.Body.ReturnType);
        LoadReceiver(il);
        il.Emit(OpCodes.Call, Enter);
        il.Emit(OpCodes.Stloc, scope);
        il.BeginExceptionBlock();
        il.Emit(OpCodes.Ldarg_0);
        LoadArguments(il, member, first: 1);
        il.Emit(OpCodes.Call, member.Body);
        if (result is not null)
        {
            il.Emit(OpCodes.Stloc, result);
        }

        il.BeginFinallyBlock();
        il.Emit(OpCodes.Ldloca, scope);
        il.Emit(OpCodes.Call, Exit);
        il.EndExceptionBlock();
        if (result is not null)
        {
            il.Emit(OpCodes.Ldloc, result);
        }
    }

    private void EmitForwarder(ILGenerator il, ProxyMember member)
    {
        if (member.Slot >= 0)
        {
            EmitRelayCall(il, member);
        }
        else
        {
            LoadReceiver(il);
            il.Emit(OpCodes.Call, Target);
            LoadArguments(il, member, first: 1);
            if (ClassComparedBy(member.Declaration) is { } other)
            {
                il.Emit(OpCodes.Call, Reveal.MakeGenericMethod(other));
            }

            il.Emit(OpCodes.Callvirt, member.Body);
        }

        var returned = member.Declaration.ReturnType;
        if (!returned.IsValueType && returned.IsAssignableFrom(shape.RuntimeType))
        {
            LoadReceiver(il);
            il.Emit(OpCodes.Call, Conceal.MakeGenericMethod(returned));
        }
    }

    private void EmitRelayCall(ILGenerator il, ProxyMember member)
    {
        LoadReceiver(il);
        il.Emit(OpCodes.Ldc_I4, member.Slot);
        il.Emit(OpCodes.Call, NewFrame);
        foreach (var parameter in member.Original.Info.GetParameters())
        {
            PassToRelay(il, parameter);
        }

        var relay = relays[member.Slot].Method;
        il.Emit(OpCodes.Callvirt, relay);
        if (relay.ReturnType == typeof(object))
        {
            il.Emit(OpCodes.Castclass, member.Original.Info.ReturnType);
        }
    }

    private static void PassToRelay(ILGenerator il, ParameterInfo parameter)
    {
        var valueType = MethodShapes.ValueTypeOf(parameter);
        var isByRef = parameter.ParameterType.IsByRef;
        il.Emit(isByRef || !valueType.IsByRefLike ? OpCodes.Ldarg : OpCodes.Ldarga, (short)(parameter.Position + 1));
        if (LentVariables.IsLent(parameter))
        {
            il.Emit(OpCodes.Dup);
            il.Emit(OpCodes.Stloc, il.DeclareLocal(valueType.MakeByRefType(), pinned: true));
            il.Emit(OpCodes.Ldc_I4, MethodShapes.IsOut(parameter) ? 1 : 0);
            il.Emit(OpCodes.Call, (valueType.IsByRefLike ? LendRefStruct : Lend).MakeGenericMethod(valueType));
        }
        else if (isByRef)
        {
            il.Emit(OpCodes.Ldobj, valueType);
        }
    }

    private void LoadReceiver(ILGenerator il)
    {
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldfld, receiver);
    }

    private static void LoadArguments(ILGenerator il, ProxyMember member, int first)
    {
        foreach (var parameter in member.Declaration.GetParameters())
        {
            il.Emit(OpCodes.Ldarg, parameter.Position + first);
        }
    }

    /// <summary>The reference type that an <c>Equals</c> method takes. Null for any other method.</summary>
    private static Type? ClassComparedBy(MethodInfo method)
    {
        if (method.Name != nameof(Equals) || method.GetParameters() is not [var other])
        {
            return null;
        }

        return other.ParameterType is { IsValueType: false, IsByRef: false, ContainsGenericParameters: false } type ? type : null;
    }
}
