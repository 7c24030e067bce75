using Mono.Cecil;

namespace Interception.Build;

/// <summary>Finds what keeps a proxy from intercepting a method.</summary>
internal sealed class Obstacles(Hierarchy hierarchy)
{
    public static bool IsWrittenThrough(ParameterDefinition parameter) =>
        parameter.ParameterType.WithoutModifiers().IsByReference && (parameter.IsOut || !parameter.IsIn);

    public Obstacle? For(MethodDefinition method, bool isWoven) => OfKind(method, isWoven) ?? OfTypes(method) ?? OfAsyncVoid(method) ?? OfDeferredCall(method);

    private static Obstacle? OfKind(MethodDefinition method, bool isWoven) => method switch
    {
        { IsConstructor: true } => Member("a constructor cannot be intercepted", "Move the work to a method and mark that"),
        _ when method.Name.Contains(">g__") => Member("a local function cannot be intercepted", "Make it an instance method that is not private"),
        _ when method.Name.Contains(">b__") => Member("a lambda cannot be intercepted", "Move its body to an instance method and mark that"),
        { IsStatic: true } => Member("a static method cannot be intercepted", "Make it an instance method"),
        { IsPrivate: true, HasOverrides: false } when !isWoven || method.DeclaringType.IsInterface =>
            Member("a proxy cannot intercept a private method", "Make it internal, protected or public, or put [Woven] on its class"),
        { DeclaringType.IsInterface: true, IsVirtual: false } => Member("a sealed method of an interface cannot be intercepted", "Take 'sealed' off"),
        _ => null,
    };

    private static Obstacle? OfAsyncVoid(MethodDefinition method) =>
        method.ReturnType.MetadataType == MetadataType.Void && method.Has(CecilExtensions.CompilerServices, "AsyncStateMachineAttribute")
            ? new(ProblemIds.AsyncVoid, "an async void method gives no task by which to see its end or its errors", "Return Task")
            : null;

    private static Obstacle? OfDeferredCall(MethodDefinition method) =>
        method.Parameters.FirstOrDefault(IsWrittenThrough) is { } parameter && IsDeferred(method.ReturnType)
            ? new(
                ProblemIds.ByRefOnDeferredCall,
                $"the method may run after the call has returned, too late to set '{parameter.Name}'",
                "Return the value as part of the result")
            : null;

    // An iterator cannot have a ref parameter, so an IEnumerable<T> result is a plain value here.
    private static bool IsDeferred(TypeReference result) =>
        result is { Namespace: "System.Threading.Tasks", Name: "Task" or "Task`1" or "ValueTask" or "ValueTask`1" }
            or { Namespace: "System.Collections.Generic", Name: "IAsyncEnumerable`1" };

    private static Obstacle Member(string cause, string fix) => new(ProblemIds.UnsupportedMember, cause, fix);

    private static Obstacle Signature(string cause, string fix) => new(ProblemIds.UnsupportedSignature, cause, fix);

    /// <summary>What keeps its arguments or its result from going through a chain.</summary>
    public Obstacle? OfTypes(MethodDefinition method)
    {
        if (method.CallingConvention == MethodCallingConvention.VarArg)
        {
            return Signature("a proxy cannot pass __arglist", "Take a params array");
        }

        if (method.ReturnType.WithoutModifiers().IsByReference)
        {
            return Signature("a proxy cannot return by reference", "Return the value");
        }

        if (method.HasGenericParameters && method.GenericParameters.FirstOrDefault(parameter => parameter.AllowByRefLikeConstraint) is { } loose)
        {
            return AllowsRefStruct(loose);
        }

        var found = OfType(method.ReturnType);
        for (var i = 0; found is null && i < method.Parameters.Count; i++)
        {
            var type = method.Parameters[i].ParameterType;
            found = !IsDeferred(method.ReturnType) && CanStayOnStack(type) ? null : OfType(type);
        }

        return found;
    }

    private static Obstacle AllowsRefStruct(GenericParameter parameter) =>
        Signature($"a proxy cannot pass a ref struct, which {parameter.Name} may be", "Remove 'allows ref struct'");

    private Obstacle? OfType(TypeReference type) => type.WithoutModifiers() switch
    {
        ByReferenceType reference => OfType(reference.ElementType),
        PointerType or FunctionPointerType => Signature("a proxy cannot pass a pointer", "Use nint"),
        GenericParameter parameter => parameter.AllowByRefLikeConstraint ? AllowsRefStruct(parameter) : null,
        { Namespace: "System", Name: "Span`1" or "ReadOnlySpan`1" } span =>
            Signature("a proxy cannot pass a ref struct", $"Use {Names.Short(span).Replace("Span<", "Memory<")}"),
        var other when IsRefStruct(other) =>
            Signature("a proxy cannot pass a ref struct", $"Use a class or an ordinary struct in place of {Names.Short(other)}"),
        _ => null,
    };

    // A ref struct stays on the caller's stack, which is gone when a task or a stream goes on. These three cannot be type arguments.
    private bool CanStayOnStack(TypeReference type) => type.WithoutModifiers() switch
    {
        ByReferenceType reference => CanStayOnStack(reference.ElementType),
        { Namespace: "System", Name: "TypedReference" or "ArgIterator" or "RuntimeArgumentHandle" } => false,
        var other => IsRefStruct(other),
    };

    public bool IsRefStruct(TypeReference type) =>
        type.MetadataType == MetadataType.TypedByReference
        || (type is { IsValueType: true, IsPrimitive: false }
            && hierarchy.Resolve(type)?.Has(CecilExtensions.CompilerServices, "IsByRefLikeAttribute") == true);
}
