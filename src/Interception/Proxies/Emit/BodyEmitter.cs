using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>
/// Emits the end of a chain: a static method that unpacks a frame and calls the real method past the proxy.
/// </summary>
internal static class BodyEmitter
{
    private static readonly MethodInfo ValuesOfFrame =
        typeof(ArrayFrame).GetProperty(nameof(ArrayFrame.Values))!.GetMethod!;
    private static readonly MethodInfo ReceiverOfFrame =
        typeof(CallFrame).GetProperty(nameof(CallFrame.Receiver), MethodScanner.Declared)!.GetMethod!;
    private static readonly MethodInfo TargetOfReceiver =
        typeof(Receiver).GetProperty(nameof(Receiver.Target))!.GetMethod!;
    private static readonly MethodInfo Borrow = typeof(CallerVariable).GetMethod(nameof(CallerVariable.Borrow))!;

    public static string NameOf(int index) => $"<Body>{index}";

    public static void Define(TypeBuilder type, ProxyModule module, ProxyMember member, OpCode call)
    {
        var original = member.Original.Info;
        var isVoid = original.ReturnType == typeof(void);
        var resultType = isVoid ? typeof(NoResult) : original.ReturnType;
        var body = type.DefineMethod(NameOf(member.Index), MethodAttributes.Private | MethodAttributes.Static);
        Signatures.CopyTypeParameters(original, body, module);
        body.SetParameters(typeof(object), typeof(CallFrame));
        body.SetReturnType(resultType);
        body.SetImplementationFlags(MethodImplAttributes.AggressiveInlining);

        var il = body.GetILGenerator();
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Call, ReceiverOfFrame);
        il.Emit(OpCodes.Call, TargetOfReceiver);
        foreach (var parameter in original.GetParameters())
        {
            Unpack(il, parameter);
        }

        il.Emit(call, member.Body);
        if (isVoid)
        {
            il.Emit(OpCodes.Ldloc, il.DeclareLocal(typeof(NoResult)));
        }

        il.Emit(OpCodes.Ret);
    }

    private static void Unpack(ILGenerator il, ParameterInfo parameter)
    {
        var valueType = MethodShapes.ValueTypeOf(parameter);
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Call, ValuesOfFrame);
        il.Emit(OpCodes.Ldc_I4, parameter.Position);
        il.Emit(OpCodes.Ldelem_Ref);
        if (LentVariables.IsLent(parameter))
        {
            il.Emit(OpCodes.Call, Borrow.MakeGenericMethod(valueType));
            if (!parameter.ParameterType.IsByRef)
            {
                il.Emit(OpCodes.Ldobj, valueType);
            }

            return;
        }

        il.Emit(OpCodes.Unbox_Any, valueType);
        if (parameter.ParameterType.IsByRef)
        {
            var copy = il.DeclareLocal(valueType);
            il.Emit(OpCodes.Stloc, copy);
            il.Emit(OpCodes.Ldloca, copy);
        }
    }
}
