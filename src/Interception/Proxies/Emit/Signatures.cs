using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>
/// Gives an emitted method another's signature. Metadata refers to a method's type parameters by position, so the
/// original's can stand for the copy's in types and in IL.
/// </summary>
internal static class Signatures
{
    /// <summary>Reflection.Emit can write neither a function pointer nor <c>__arglist</c> into an override.</summary>
    public static bool CanCopy(MethodBase method) =>
        !method.CallingConvention.HasFlag(CallingConventions.VarArgs)
        && method is not MethodInfo { ReturnType.IsFunctionPointer: true }
        && !Array.Exists(method.GetParameters(), parameter => MethodShapes.ValueTypeOf(parameter).IsFunctionPointer);

    public static void Copy(MethodInfo original, MethodBuilder copy, ProxyModule module)
    {
        CopyTypeParameters(original, copy, module);
        var parameters = original.GetParameters();
        copy.SetSignature(
            original.ReturnType,
            original.ReturnParameter.GetRequiredCustomModifiers(),
            original.ReturnParameter.GetOptionalCustomModifiers(),
            Array.ConvertAll(parameters, parameter => parameter.ParameterType),
            Array.ConvertAll(parameters, parameter => parameter.GetRequiredCustomModifiers()),
            Array.ConvertAll(parameters, parameter => parameter.GetOptionalCustomModifiers()));
    }

    public static void CopyTypeParameters(MethodInfo original, MethodBuilder copy, ProxyModule module)
    {
        if (!original.IsGenericMethod)
        {
            return;
        }

        var originals = original.GetGenericArguments();
        var copies = copy.DefineGenericParameters(Array.ConvertAll(originals, parameter => parameter.Name));
        foreach (var (from, to) in originals.Zip(copies))
        {
            var classArguments = original.DeclaringType!.GenericTypeArguments;
            var constraints = Array.ConvertAll(
                from.GetGenericParameterConstraints(), constraint => Close(constraint, classArguments));
            Array.ForEach(constraints, module.Open);
            to.SetGenericParameterAttributes(from.GenericParameterAttributes);
            to.SetInterfaceConstraints(constraints);
        }
    }

    /// <summary>Gives the module access to every type that the method names.</summary>
    public static void Open(MethodBase method, ProxyModule module)
    {
        module.Open(method.DeclaringType!);
        module.Open((method as MethodInfo)?.ReturnType ?? typeof(void));
        Array.ForEach(method.GetParameters(), parameter => module.Open(parameter.ParameterType));
    }

    // Reflection leaves the class's type parameters open in a method's constraints, even on a closed class.
    private static Type Close(Type type, Type[] classArguments) => type switch
    {
        { IsGenericTypeParameter: true } => classArguments[type.GenericParameterPosition],
        { IsSZArray: true } => Close(type.GetElementType()!, classArguments).MakeArrayType(),
        { IsArray: true } => Close(type.GetElementType()!, classArguments).MakeArrayType(type.GetArrayRank()),
        { IsGenericType: true, ContainsGenericParameters: true } =>
            type.GetGenericTypeDefinition().MakeGenericType(
                Array.ConvertAll(type.GetGenericArguments(), argument => Close(argument, classArguments))),
        _ => type,
    };
}
