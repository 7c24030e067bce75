using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>
/// A forwarding proxy that derives from a class is an empty shell: no constructor has run. This finds a member through
/// which a caller would get at that emptiness.
/// </summary>
internal static class ShellCheck
{
    public static Obstacle? Find(Type type)
    {
        var member = type.IsSealed ? null : StatefulField(type) ?? (MemberInfo?)StatefulMethod(type);
        if (member is null && !type.IsSealed && UseOfOthers(type) is { } use)
        {
            return Refusal($"{use.WrittenIn} reaches into another instance, which is empty if it is a proxy", "");
        }

        if (member is null && !type.IsSealed)
        {
            return null;
        }

        var fact = member is null
            ? $"{Names.Short(type)} is sealed"
            : $"{Describe(member)} would read or write the proxy's empty state";
        return Refusal(fact, member is FieldInfo ? ", or make the field a property" : ", or make the member virtual");
    }

    private static Obstacle Refusal(string fact, string furtherFix) => new(
        ProblemIds.StateNotForwarded,
        $"the object comes from a factory or was handed in, so a proxy has to forward to it, and {fact}",
        "Let the container construct the class, or put [Woven] on it, or expose it only through "
        + $"interfaces{furtherFix}")
    { OffersOptOut = false };

    // As in Equals, CompareTo and operators. What is not public cannot be forwarded.
    private static MemberUse? UseOfOthers(Type type)
    {
        Type[] levels = [.. Types.Hierarchy(type).Where(level => !Framework.Owns(level)).Select(Types.Definition)];
        var uses = ClassCode.UsesIn(levels, withNestedClasses: true);

        // If no caller can hand in an instance, one that a callback is given or a helper returns is `this` or a new
        // one.
        var takesInstances = uses.Exists(use => !use.IsInGeneratedCode && !use.In.IsPrivate && TakesInstance(use.In));
        return uses.Find(use => MayBeOnOtherInstance(use) && WouldMissTheRealObject(use));

        bool MayBeOnOtherInstance(MemberUse use) =>
            use.On.HasFlag(PossibleObjects.Other) && levels.Contains(Types.Definition(use.Member.DeclaringType!));

        bool WouldMissTheRealObject(MemberUse use) => use.Member is MethodInfo method
            ? takesInstances && method is { IsPublic: false, IsVirtual: false } && MayUseThis(method)
            : takesInstances || (use.Code != OpCodes.Stfld && !use.IsInGeneratedCode);

        bool TakesInstance(MethodBase method) =>
            Array.Exists(method.GetParameters(), parameter => Mentions(parameter.ParameterType));

        bool Mentions(Type given) => given.IsAssignableFrom(type) || levels.Contains(Types.Definition(given))
            || (given.HasElementType ? Mentions(given.GetElementType()!) : given.GenericTypeArguments.Any(Mentions));
    }

    private static FieldInfo? StatefulField(Type type) =>
        type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            .FirstOrDefault(field =>
                field.IsPublic
                    || ((field.IsAssembly || field.IsFamilyOrAssembly) && !Framework.Owns(field.DeclaringType!)));

    private static MethodInfo? StatefulMethod(Type type) =>
        MethodScanner.Scan(type)
            .Where(method =>
                !method.IsOverridable && method.Info is { IsStatic: false, DeclaringType.IsInterface: false })
            .Select(method => method.Info)
            .FirstOrDefault(method =>
                (method.IsPublic
                    || ((method.IsAssembly || method.IsFamilyOrAssembly) && !Framework.Owns(method.DeclaringType!)))
                && MayUseThis(method));

    // The byte may also be part of an operand, which errs on the safe side.
    private static bool MayUseThis(MethodInfo method) =>
        method.GetMethodBody()?.GetILAsByteArray() is not { } il
        || il.AsSpan(WovenType.StartOfOwnCode(method, il)).Contains((byte)OpCodes.Ldarg_0.Value);

    private static string Describe(MemberInfo member) => member switch
    {
        FieldInfo => $"the field {member.Name}",
        MethodInfo { IsSpecialName: true } =>
            $"the non-virtual {member.Name[(member.Name.IndexOf('_', StringComparison.Ordinal) + 1)..]}",
        _ => $"the non-virtual {Names.Signature((MethodInfo)member)}",
    };
}
