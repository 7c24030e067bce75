using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>Emits the end of a chain: a static method that unpacks a frame and calls the real method past the proxy.</summary>
internal static class BodyEmitter
{
    private static readonly MethodInfo ValuesOfFrame = typeof(ArrayFrame).GetProperty(nameof(ArrayFrame.Values))!.GetMethod!;
    private static readonly MethodInfo ReceiverOfFrame = typeof(Frame).GetProperty(nameof(Frame.Receiver))!.GetMethod!;
    private static readonly MethodInfo TargetOfReceiver = typeof(Receiver).GetProperty(nameof(Receiver.Target))!.GetMethod!;

    public static string NameOf(int slot) => $"<Body>{slot}";

    public static void Define(TypeBuilder type, ProxyModule module, ProxyShape shape, ProxyMember member)
    {
        var original = member.Original.Info;
        var isVoid = original.ReturnType == typeof(void);
        var resultType = isVoid ? typeof(NoResult) : original.ReturnType;
        var body = type.DefineMethod(NameOf(member.Slot), MethodAttributes.Private | MethodAttributes.Static);
        Signatures.CopyTypeParameters(original, body, module);
        body.SetParameters(typeof(object), typeof(Frame));
        body.SetReturnType(resultType);
        body.SetImplementationFlags(MethodImplAttributes.AggressiveInlining);

        var il = body.GetILGenerator();
        var result = il.DeclareLocal(resultType);
        var parameters = original.GetParameters();
        var variables = Array.ConvertAll(parameters, parameter => Unpack(il, parameter));
        var writtenBack = Array.FindAll(parameters, MethodShapes.IsWrittenBack);
        if (writtenBack.Length > 0)
        {
            il.BeginExceptionBlock();
        }

        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Call, ReceiverOfFrame);
        il.Emit(OpCodes.Call, TargetOfReceiver);
        foreach (var parameter in parameters)
        {
            il.Emit(parameter.ParameterType.IsByRef ? OpCodes.Ldloca : OpCodes.Ldloc, variables[parameter.Position]);
        }

        il.Emit(shape.Kind == ProxyKind.Subclass ? OpCodes.Call : OpCodes.Callvirt, member.Body);
        if (!isVoid)
        {
            il.Emit(OpCodes.Stloc, result);
        }

        if (writtenBack.Length > 0)
        {
            // As without a proxy, the caller sees what the method stored before it threw.
            il.BeginFinallyBlock();
            Array.ForEach(writtenBack, parameter => Pack(il, parameter, variables[parameter.Position]));
            il.EndExceptionBlock();
        }

        il.Emit(OpCodes.Ldloc, result);
        il.Emit(OpCodes.Ret);
    }

    private static void LoadValues(ILGenerator il)
    {
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Call, ValuesOfFrame);
    }

    private static LocalBuilder Unpack(ILGenerator il, ParameterInfo parameter)
    {
        var variable = il.DeclareLocal(MethodShapes.ValueTypeOf(parameter));
        LoadValues(il);
        il.Emit(OpCodes.Ldc_I4, parameter.Position);
        il.Emit(OpCodes.Ldelem_Ref);
        il.Emit(OpCodes.Unbox_Any, variable.LocalType);
        il.Emit(OpCodes.Stloc, variable);
        return variable;
    }

    private static void Pack(ILGenerator il, ParameterInfo parameter, LocalBuilder variable)
    {
        LoadValues(il);
        il.Emit(OpCodes.Ldc_I4, parameter.Position);
        il.Emit(OpCodes.Ldloc, variable);
        il.Emit(OpCodes.Box, variable.LocalType);
        il.Emit(OpCodes.Stelem_Ref);
    }
}
