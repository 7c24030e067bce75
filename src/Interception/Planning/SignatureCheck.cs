using System.Reflection;

namespace Interception;

/// <summary>Finds what keeps a method from being intercepted by any kind of proxy.</summary>
internal static class SignatureCheck
{
    public static Obstacle? Find(ClassMethod method) => method.Info switch
    {
        { IsStatic: true } => new(ProblemIds.UnsupportedMember, "a proxy cannot intercept a static method", "Make it an instance method"),
        { IsPrivate: true } when method.Implements.Count == 0 && !WovenType.HasHook(method.Info) => WhyNotWoven(method) ?? new(
            ProblemIds.UnsupportedMember,
            "a proxy cannot intercept a private method or a local function",
            "Make it a public, internal or protected method, or put [Woven] on its class"),
        { DeclaringType.IsInterface: true, IsVirtual: false } =>
            new(ProblemIds.UnsupportedMember, "a proxy cannot intercept a sealed method of an interface", "Take `sealed` off"),
        var info => FindInTypes(info, method.Parameters) ?? FindInTiming(info, method.Parameters),
    };

    private static Obstacle? WhyNotWoven(ClassMethod method) =>
        WovenType.Of(method.Info.DeclaringType!) is null ? null : FindInTypes(method.Info, method.Parameters);

    private static Obstacle? FindInTypes(MethodInfo method, ParameterInfo[] parameters)
    {
        if (method.ReturnType.IsByRef)
        {
            return new(ProblemIds.UnsupportedSignature, "a proxy cannot return a reference", "Return the value");
        }

        if ((method.CallingConvention & CallingConventions.VarArgs) != 0)
        {
            return new(ProblemIds.UnsupportedSignature, "a proxy cannot pass __arglist", "Take a params array");
        }

        if (method.IsGenericMethod && Array.Exists(method.GetGenericArguments(), AllowsRefStruct))
        {
            return new(ProblemIds.UnsupportedSignature, "a proxy cannot pass a ref struct", "Take `allows ref struct` off the type parameter");
        }

        // A ref struct stays on the caller's stack, which is gone when a task or a stream goes on.
        var isSynchronous = MethodShapes.ShapeOf(method) == MethodShape.Synchronous;
        foreach (var type in parameters.Select(MethodShapes.ValueTypeOf).Where(type => !(isSynchronous && CanStayOnStack(type))))
        {
            if (FindIn(type, "Take") is { } found)
            {
                return found;
            }
        }

        return FindIn(method.ReturnType, "Return");
    }

    private static Obstacle? FindIn(Type type, string verb) => type switch
    {
        { IsPointer: true } or { IsFunctionPointer: true } => new(ProblemIds.UnsupportedSignature, "a proxy cannot pass a pointer", $"{verb} an nint"),
        { IsByRefLike: true } => new(ProblemIds.UnsupportedSignature, "a proxy cannot pass a ref struct", $"{verb} {Replacement(type)}"),
        _ => null,
    };

    // These three cannot be type arguments.
    private static bool CanStayOnStack(Type type) =>
        type.IsByRefLike && type != typeof(TypedReference) && type != typeof(ArgIterator) && type != typeof(RuntimeArgumentHandle);

    private static string Replacement(Type refStruct) =>
        Types.Definition(refStruct) == typeof(Span<>) || Types.Definition(refStruct) == typeof(ReadOnlySpan<>)
            ? Names.Short(refStruct).Replace("Span<", "Memory<", StringComparison.Ordinal)
            : $"a class or an ordinary struct in place of {Names.Short(refStruct)}";

    private static bool IsAwaitable(Type type) =>
        type is { IsPrimitive: false, IsGenericParameter: false } && type.GetMethod(nameof(Task.GetAwaiter), Type.EmptyTypes) is { IsStatic: false };

    private static Obstacle? FindInTiming(MethodInfo method, ParameterInfo[] parameters)
    {
        if (method.ReturnType == typeof(void))
        {
            return MethodShapes.IsAsync(method)
                ? new(ProblemIds.AsyncVoid, "nothing can wait for an async void method or see its errors", "Return Task")
                : null;
        }

        if (MethodShapes.ShapeOf(method) == MethodShape.Synchronous)
        {
            return IsAwaitable(method.ReturnType)
                ? new(
                    ProblemIds.UnsupportedSignature,
                    $"an interceptor cannot wait for a {Names.Short(method.ReturnType)} or see its errors",
                    "Return a Task or a ValueTask")
                : null;
        }

        return Array.Find(parameters, MethodShapes.IsWrittenBack) is { } parameter
            ? new(
                ProblemIds.ByRefOnDeferredCall,
                $"the method may run after the call has returned, too late to set '{parameter.Name}'",
                "Put that value into the result")
            : null;
    }

    private static bool AllowsRefStruct(Type typeParameter) => typeParameter.GenericParameterAttributes.HasFlag(GenericParameterAttributes.AllowByRefLike);
}
