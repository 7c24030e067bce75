using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>
/// Declares a proxy type's overrides with the real methods' attributes, and emits the calls that lead from them into a
/// relay.
/// </summary>
internal sealed class StubEmitter(TypeBuilder type, ProxyModule module, FieldInfo receiver, RelayType[] relays)
{
    private static readonly MethodInfo NewFrame = typeof(RelayEntry).GetMethod(nameof(RelayEntry.NewFrame))!;
    private static readonly MethodInfo Lend = typeof(CallerVariable).GetMethod(nameof(CallerVariable.Lend))!;
    private static readonly MethodInfo LendRefStruct =
        typeof(CallerVariable).GetMethod(nameof(CallerVariable.LendRefStruct))!;

    private readonly AttributeCopier _attributes = new(module);
    private readonly HashSet<string> _signatures = [];

    /// <summary>
    /// The public stubs, which stand in for the real class's methods on a proxy that does not inherit them.
    /// </summary>
    public Dictionary<MethodKey, MethodBuilder> Visible { get; } = [];

    public FieldInfo ReceiverField => receiver;

    /// <summary>
    /// Loads the arguments of a method that has the parameters of <paramref name="signature"/>, without <c>this</c>.
    /// </summary>
    public static void LoadArguments(ILGenerator il, MethodBase signature)
    {
        foreach (var parameter in signature.GetParameters())
        {
            il.Emit(OpCodes.Ldarg, parameter.Position + (signature.IsStatic ? 0 : 1));
        }
    }

    /// <summary>Adds the override to the type, and gives the place for its code.</summary>
    public ILGenerator Declare(ProxyMember member, bool hasToBeVisible)
    {
        var original = member.Original.Info;
        var parameterTypes = string.Join<Type>(
            ",", original.GetParameters().Select(parameter => parameter.ParameterType));
        var isFirst = _signatures.Add($"{original.Name}`{original.GetGenericArguments().Length}({parameterTypes})");
        var isVisible = isFirst && hasToBeVisible;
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
        var returnValues = Array.ConvertAll(declarations, method => method.ReturnParameter);
        _attributes.CopyParameter(returnValues, stub.DefineParameter);
        foreach (var parameter in original.GetParameters())
        {
            var inEach = Array.ConvertAll(declarations, method => method.GetParameters()[parameter.Position]);
            _attributes.CopyParameter(inEach, stub.DefineParameter);
        }

        type.DefineMethodOverride(stub, member.Declaration);
        return stub.GetILGenerator();
    }

    public void LoadReceiver(ILGenerator il)
    {
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldfld, receiver);
    }

    public void EmitRelayCall(ILGenerator il, ProxyMember member)
    {
        LoadReceiver(il);
        il.Emit(OpCodes.Ldc_I4, member.Index);
        il.Emit(OpCodes.Call, NewFrame);
        foreach (var parameter in member.Original.Info.GetParameters())
        {
            PassToRelay(il, parameter);
        }

        var relay = relays[member.Index].Method;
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

    private static MethodAttributes AttributesOf(MethodInfo original, bool isVisible)
    {
        var access = isVisible
            ? MethodAttributes.Public | (original.Attributes & MethodAttributes.SpecialName)
            : MethodAttributes.Private;
        var binding = original.IsStatic
            ? MethodAttributes.Static
            : MethodAttributes.Virtual | MethodAttributes.Final | MethodAttributes.NewSlot;
        return access | binding | MethodAttributes.HideBySig;
    }
}
