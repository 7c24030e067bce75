using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception;

/// <summary>
/// Knows by their names the types and methods that compilers make of lambdas, local functions, iterators and async
/// methods.
/// <code>
///       async method Run          lambda in Run                             where
/// C#    &lt;Run&gt;d__1                 &lt;&gt;c__DisplayClass1_0.&lt;Run&gt;b__0            in the class
/// VB    VB$StateMachine_1_Run     _Closure$__1-0._Lambda$__0                in the class
/// F#    Run@12                    Run@12.Invoke, or a static method go@12   in the module or the file's start-up class
/// </code>
/// </summary>
[UnconditionalSuppressMessage(
    "Trimming", "IL2026", Justification = "The IL and its tokens are read from the assembly as it runs.")]
internal static class GeneratedCode
{
    private const string BasicStateMachine = "VB$StateMachine_";
    private const string BasicClosure = "_Closure$__";
    private const string BasicLambda = "_Lambda$__";

    public static bool Is(Type type) => IsFSharpClosure(type)
        || (type.IsNested
            && (type.Name[0] == '<' || StartsWith(type, BasicStateMachine) || StartsWith(type, BasicClosure)));

    public static bool Is(MethodBase method) => HasGeneratedName(method) || Is(method.DeclaringType!);

    public static bool IsFSharpClosure(Type type) => type.IsNested && type.Name.Contains('@', StringComparison.Ordinal);

    /// <summary>
    /// Whether F# hands it what it captures as arguments: a closure's constructor, or an inner function that has become
    /// static.
    /// </summary>
    public static bool TakesCaptures(MethodBase method) =>
        method is ConstructorInfo
            ? IsFSharpClosure(method.DeclaringType!)
            : method.IsStatic && method.Name.Contains('@', StringComparison.Ordinal);

    /// <summary>The F# code outside the class that a use of the member puts to work.</summary>
    public static IEnumerable<MethodBase> BehindUseOf(MemberInfo member)
    {
        if (member.DeclaringType is { } type && IsFSharpClosure(type))
        {
            return Types.Definition(type).GetMembers(MethodScanner.Declared).OfType<MethodBase>();
        }

        return member is MethodInfo method && TakesCaptures(method)
            ? [method.Module.ResolveMethod(method.MetadataToken)!]
            : [];
    }

    /// <summary>What a message calls the written code that the method was made of.</summary>
    public static string WrittenNameOf(MethodBase method)
    {
        var name = HasGeneratedName(method) || !Is(method.DeclaringType!) ? method.Name : method.DeclaringType!.Name;
        if (name.Contains(BasicLambda, StringComparison.Ordinal))
        {
            return "a lambda";
        }

        if (name.StartsWith(BasicStateMachine, StringComparison.Ordinal))
        {
            return name.Split('_', 3)[^1].Split('`')[0];
        }

        var written = name.TrimStart('<').Split('>', '@')[0].Replace('-', '.');
        return written is ".ctor" or ".cctor" ? "the constructor" : written;
    }

    private static bool HasGeneratedName(MethodBase method) =>
        method.Name[0] == '<' || StartsWith(method, BasicLambda) || method.Name.Contains('@', StringComparison.Ordinal);

    private static bool StartsWith(MemberInfo member, string prefix) =>
        member.Name.StartsWith(prefix, StringComparison.Ordinal);
}
