using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>
/// Recognises the compiler's bridge methods. For a non-virtual method that has an <c>in</c> parameter or comes from
/// another assembly, the compiler implements the interface with a private method that only calls it. If the build step
/// has made both interceptable, they are still one method to the user.
/// </summary>
internal static class Bridges
{
    /// <summary>The method that a bridge calls. Null if the given method is no bridge.</summary>
    public static MethodInfo? CalleeOf(MethodInfo method)
    {
        var hasInParameter = method.IsPrivate && Array.Exists(method.GetParameters(), parameter => parameter.IsIn);
        var mayCallWovenBase = method.IsPrivate
            && method.DeclaringType!.BaseType is { } parent
            && WovenClass.Of(parent) is not null;
        if (!(hasInParameter || mayCallWovenBase) || OnlyCalleeOf(method) is not var (callee, isVirtualCall))
        {
            return null;
        }

        var isIntercepted = (hasInParameter && callee.IsVirtual && isVirtualCall)
            || (!callee.IsVirtual && WovenType.IsWoven(callee));
        var isBridge = (hasInParameter || callee.Module != method.Module)
            && !callee.DeclaringType!.IsInterface
            && method.Name.EndsWith("." + callee.Name, StringComparison.Ordinal)
            && MethodScanner.HaveSameParameters(method, callee);
        if (!isIntercepted || !isBridge)
        {
            return null;
        }

        return callee.IsGenericMethod ? callee.GetGenericMethodDefinition() : callee;
    }

    // A body that loads its arguments, makes one call and returns.
    [UnconditionalSuppressMessage(
        "Trimming", "IL2026", Justification = "The IL and its tokens are read from the assembly as it runs.")]
    private static (MethodInfo Callee, bool IsVirtualCall)? OnlyCalleeOf(MethodInfo method)
    {
        if (Platform.IsNative)
        {
            var isBridge = WovenType.Of(method.DeclaringType!)?.IsBridge(method) == true;
            return isBridge && PublicNamesakeOf(method) is { } namesake ? (namesake, true) : null;
        }

        var whole = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        var il = whole[WovenType.StartOfOwnCode(method, whole)..];
        if (il is not [.., var call, _, _, _, _, _] || il.Length > 7 + (2 * method.GetParameters().Length)
            || (call != OpCodes.Callvirt.Value && call != OpCodes.Call.Value))
        {
            return null;
        }

        var token = BitConverter.ToInt32(il, il.Length - 5);
        var typeArguments = method.DeclaringType!.GetGenericArguments();
        return method.Module.ResolveMethod(token, typeArguments, method.GetGenericArguments()) is MethodInfo callee
            ? (callee, call == OpCodes.Callvirt.Value)
            : null;
    }

    private static MethodInfo? PublicNamesakeOf(MethodInfo method) => Types.Hierarchy(method.DeclaringType!)
        .SelectMany(MethodScanner.DeclaredBy)
        .FirstOrDefault(other => other is { IsPublic: true, IsStatic: false }
            && method.Name.EndsWith("." + other.Name, StringComparison.Ordinal)
            && other.GetGenericArguments().Length == method.GetGenericArguments().Length
            && MethodScanner.HaveSameParameters(method, other));
}
