using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Finds the signatures that cannot be woven. The step leaves such a method alone, and the analyzers and the container
/// report it if it has a marker.
/// </summary>
internal sealed class Obstacles(Hierarchy hierarchy)
{
    public static bool IsWrittenThrough(ParameterDefinition parameter) =>
        parameter.ParameterType.WithoutModifiers().IsByReference && (parameter.IsOut || !parameter.IsIn);

    /// <summary>
    /// The part of the method's signature that an interceptor chain cannot carry, or null. It is a type, or for
    /// <c>__arglist</c> the method itself.
    /// </summary>
    public MemberReference? OfTypes(MethodDefinition method)
    {
        if (method.CallingConvention == MethodCallingConvention.VarArg)
        {
            return method;
        }

        if (method.ReturnType.WithoutModifiers().IsByReference || !CanStore(method.ReturnType))
        {
            return method.ReturnType;
        }

        var types = method.Parameters.Select(parameter => parameter.ParameterType)
            .Concat(method.HasGenericParameters ? method.GenericParameters : []);
        var outlivesCaller = IsDeferred(method.ReturnType);
        return types.FirstOrDefault(type => !CanStore(type) && (outlivesCaller || !CanStayOnStack(type)));
    }

    public bool IsRefStruct(TypeReference type) =>
        type.MetadataType == MetadataType.TypedByReference
        || (type is { IsValueType: true, IsPrimitive: false }
            && hierarchy.Resolve(type)?.Has(CecilExtensions.CompilerServices, "IsByRefLikeAttribute") == true);

    // An iterator cannot have a ref parameter, so an IEnumerable<T> result is a plain value here.
    private static bool IsDeferred(TypeReference result) =>
        RuntimeAsync.IsTask(result) || result.Is("System.Collections.Generic", "IAsyncEnumerable`1");

    private bool CanStore(TypeReference type) => type.WithoutModifiers() switch
    {
        ByReferenceType reference => CanStore(reference.ElementType),
        PointerType or FunctionPointerType => false,
        GenericParameter parameter => !parameter.AllowByRefLikeConstraint,
        { Namespace: "System", Name: "Span`1" or "ReadOnlySpan`1" } => false,
        var other => !IsRefStruct(other),
    };

    // A ref struct argument stays on the caller's stack, and the chain gets its address through a generic method. The
    // three types below cannot be that method's type argument.
    private bool CanStayOnStack(TypeReference type) => type.WithoutModifiers() switch
    {
        ByReferenceType reference => CanStayOnStack(reference.ElementType),
        { Namespace: "System", Name: "TypedReference" or "ArgIterator" or "RuntimeArgumentHandle" } => false,
        var other => IsRefStruct(other),
    };
}
