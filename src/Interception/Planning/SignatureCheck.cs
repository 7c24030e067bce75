using System.Reflection;
using Limit = (string Id, string Cause, string Fix);

namespace Interception;

/// <summary>
/// Finds what keeps a method from being intercepted by any kind of proxy. The analyzers' <c>SignatureLimits</c> follows
/// it.
/// </summary>
internal static class SignatureCheck
{
    public static Obstacle? Find(ClassMethod method) =>
        FindLimit(method) is var (id, cause, fix) ? new(id, cause, fix) : null;

    private static Limit? FindLimit(ClassMethod method) => method.Info switch
    {
        { IsStatic: true } => Wording.StaticMethod,
        { IsPrivate: true } when method.Implements.Count == 0 && !WovenType.IsWoven(method.Info) =>
            WhyNotWoven(method) ?? Wording.PrivateMethod,
        { DeclaringType.IsInterface: true, IsVirtual: false } => Wording.SealedInInterface,
        var info => FindInTypes(info, method.Parameters) ?? FindInTiming(info, method.Parameters),
    };

    private static Limit? WhyNotWoven(ClassMethod method) =>
        WovenType.Of(method.Info.DeclaringType!) is null ? null : FindInTypes(method.Info, method.Parameters);

    private static Limit? FindInTypes(MethodInfo method, ParameterInfo[] parameters)
    {
        if (method.ReturnType.IsByRef)
        {
            return Wording.RefReturn;
        }

        if ((method.CallingConvention & CallingConventions.VarArgs) != 0)
        {
            return Wording.ArgList;
        }

        if (method.IsGenericMethod && Array.Exists(method.GetGenericArguments(), AllowsRefStruct))
        {
            return Wording.AllowsRefStruct;
        }

        // A ref struct stays on the caller's stack, which is gone when a task or a stream goes on.
        var isSynchronous = MethodShapes.ShapeOf(method) == MethodShape.Synchronous;
        var types = parameters.Select(MethodShapes.ValueTypeOf);
        foreach (var type in types.Where(type => !(isSynchronous && CanStayOnStack(type))))
        {
            if (FindIn(type, isResult: false) is { } found)
            {
                return found;
            }
        }

        return FindIn(method.ReturnType, isResult: true);
    }

    private static Limit? FindIn(Type type, bool isResult) => type switch
    {
        { IsPointer: true } or { IsFunctionPointer: true } => Wording.PointerType(isResult),
        { IsByRefLike: true } => Wording.RefStruct(Names.Short(type), IsSpan(type), isResult),
        _ => null,
    };

    // These three cannot be type arguments.
    private static bool CanStayOnStack(Type type) =>
        type.IsByRefLike
        && type != typeof(TypedReference)
        && type != typeof(ArgIterator)
        && type != typeof(RuntimeArgumentHandle);

    private static bool IsSpan(Type type) =>
        Types.Definition(type) == typeof(Span<>) || Types.Definition(type) == typeof(ReadOnlySpan<>);

    private static bool IsAwaitable(Type type) =>
        type is { IsPrimitive: false, IsGenericParameter: false }
        && type.GetMethod(nameof(Task.GetAwaiter), Type.EmptyTypes) is { IsStatic: false };

    private static Limit? FindInTiming(MethodInfo method, ParameterInfo[] parameters)
    {
        if (method.ReturnType == typeof(void))
        {
            return MethodShapes.IsAsync(method) ? Wording.AsyncVoid : null;
        }

        if (MethodShapes.ShapeOf(method) == MethodShape.Synchronous)
        {
            return IsAwaitable(method.ReturnType) ? Wording.OtherAwaitable(Names.Short(method.ReturnType)) : null;
        }

        return Array.Find(parameters, MethodShapes.IsWrittenBack) is { } parameter
            ? Wording.SetTooLate(parameter.Name)
            : null;
    }

    private static bool AllowsRefStruct(Type typeParameter) =>
        typeParameter.GenericParameterAttributes.HasFlag(GenericParameterAttributes.AllowByRefLike);
}
