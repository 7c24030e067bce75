using Mono.Cecil;

namespace Interception.Build;

/// <summary>Tells which methods cannot get a hook. The analyzers and the container say so where a marker needs one.</summary>
internal sealed class Obstacles(Hierarchy hierarchy)
{
    public static bool IsWrittenThrough(ParameterDefinition parameter) =>
        parameter.ParameterType.WithoutModifiers().IsByReference && (parameter.IsOut || !parameter.IsIn);

    /// <summary>What cannot go through a chain: a type in the signature, or for <c>__arglist</c> the method itself.</summary>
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

        var types = method.Parameters.Select(parameter => parameter.ParameterType).Concat(method.HasGenericParameters ? method.GenericParameters : []);
        return types.FirstOrDefault(type => !CanStore(type) && (IsDeferred(method.ReturnType) || !CanStayOnStack(type)));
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

    // A ref struct stays on the caller's stack, which is gone when a task or a stream goes on. These three cannot be type arguments.
    private bool CanStayOnStack(TypeReference type) => type.WithoutModifiers() switch
    {
        ByReferenceType reference => CanStayOnStack(reference.ElementType),
        { Namespace: "System", Name: "TypedReference" or "ArgIterator" or "RuntimeArgumentHandle" } => false,
        var other => IsRefStruct(other),
    };
}
