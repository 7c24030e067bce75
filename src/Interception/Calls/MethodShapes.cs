using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>Reads a method's shape and result from its signature.</summary>
internal static class MethodShapes
{
    // From .NET 11 on, an async method may have this flag in place of a state machine.
    private const MethodImplAttributes RuntimeAsync = (MethodImplAttributes)0x2000;

    public static MethodShape ShapeOf(MethodInfo method)
    {
        var returned = Types.Definition(method.ReturnType);
        if (returned == typeof(Task)
            || returned == typeof(Task<>)
            || returned == typeof(ValueTask)
            || returned == typeof(ValueTask<>))
        {
            return MethodShape.Asynchronous;
        }

        if (returned == typeof(IAsyncEnumerable<>)
            || (returned == typeof(IAsyncEnumerator<>) && IsAsyncIterator(method)))
        {
            return MethodShape.AsyncStream;
        }

        return IsSequence(returned) && IsIterator(method) ? MethodShape.Iterator : MethodShape.Synchronous;
    }

    public static bool IsAsync(MethodInfo method) =>
        method.MethodImplementationFlags.HasFlag(RuntimeAsync) || method.Has(typeof(AsyncStateMachineAttribute));

    /// <summary>The <c>T</c> that interceptors see.</summary>
    public static Type ResultOf(MethodInfo method) => ShapeOf(method) switch
    {
        MethodShape.Synchronous when method.ReturnType != typeof(void) => method.ReturnType,
        MethodShape.Asynchronous when method.ReturnType.IsGenericType => method.ReturnType.GetGenericArguments()[0],
        _ => typeof(NoResult),
    };

    /// <summary>
    /// Whether the caller sees what the method stores in the parameter: <c>ref</c> or <c>out</c>, but not <c>in</c>.
    /// </summary>
    public static bool IsWrittenBack(ParameterInfo parameter) =>
        parameter.ParameterType.IsByRef && (parameter.IsOut || !parameter.IsIn);

    public static bool IsOut(ParameterInfo parameter) =>
        parameter is { ParameterType.IsByRef: true, IsOut: true, IsIn: false };

    /// <summary>Whether it takes a <c>Span&lt;T&gt;</c> or another ref struct, which no interceptor can read.</summary>
    public static bool IsRefStruct(ParameterInfo parameter) => ValueTypeOf(parameter).IsByRefLike;

    /// <summary>The parameter's type without <c>ref</c>, <c>out</c> or <c>in</c>.</summary>
    public static Type ValueTypeOf(ParameterInfo parameter) =>
        parameter.ParameterType.IsByRef ? parameter.ParameterType.GetElementType()! : parameter.ParameterType;

    private static bool IsSequence(Type definition) =>
        definition == typeof(IEnumerable<>) || definition == typeof(IEnumerable)
        || definition == typeof(IEnumerator<>) || definition == typeof(IEnumerator);

    private static bool IsIterator(MethodInfo method) => method.Has(typeof(IteratorStateMachineAttribute));

    private static bool IsAsyncIterator(MethodInfo method) => method.Has(typeof(AsyncIteratorStateMachineAttribute));
}
