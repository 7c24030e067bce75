using System.Reflection;

namespace Interception;

/// <summary>
/// Pairs the methods of an interface with those that implement them for a class. One that nothing implements stands for
/// itself.
/// </summary>
internal static class InterfaceMap
{
    public static IEnumerable<(MethodInfo Declaration, MethodInfo Target)> Of(Type type, Type contract)
    {
        var declarations = MethodScanner.DeclaredBy(contract).Where(method => !(method.IsPrivate && method.IsVirtual));
        if (type.IsInterface)
        {
            return declarations.Select(declaration => (declaration, declaration));
        }

        if (Platform.IsNative)
        {
            return declarations.SelectMany(
                declaration => ByName(type, declaration).DefaultIfEmpty(declaration),
                (declaration, target) => (declaration, target));
        }

        var map = type.GetInterfaceMap(contract);
        return declarations.Select(declaration => (declaration, TargetIn(map, declaration) ?? declaration));
    }

    private static MethodInfo? TargetIn(InterfaceMapping map, MethodInfo declaration) =>
        Array.FindIndex(map.InterfaceMethods, declaration.HasSameMetadataDefinitionAs) is >= 0 and var index
            ? map.TargetMethods[index]
            : null;

    // A native program's own map fails for a whole interface that has one generic or static method. Reflection does not
    // show whether a class lists an interface again, so a `new virtual` method counts beside the one that it hides: no
    // marker is lost that way.
    private static List<MethodInfo> ByName(Type type, MethodInfo declaration)
    {
        List<MethodInfo> targets = [];
        foreach (var level in declaration.IsVirtual ? Types.Hierarchy(type) : [])
        {
            var fitting = FittingIn(level, declaration);
            if (fitting.FindAll(method => IsExplicit(method, declaration)) is [_, ..] explicitOnes)
            {
                return [.. targets, .. explicitOnes];
            }

            var isFirstToHaveIt = !level.BaseType!.IsAssignableTo(declaration.DeclaringType);
            if (fitting.Find(method => IsImplicit(method, declaration, mayOverride: isFirstToHaveIt)) is { } found)
            {
                targets.Add(found);
                if (found.IsFinal || isFirstToHaveIt)
                {
                    return targets;
                }
            }
        }

        return targets is [] ? DefaultsOf(type, declaration) : targets;
    }

    private static List<MethodInfo> DefaultsOf(Type type, MethodInfo declaration) =>
    [
        .. Types.NearestInterfacesFirst(type)
            .SelectMany(other => FittingIn(other, declaration))
            .Where(method => IsExplicit(method, declaration))
            .Take(1),
    ];

    private static List<MethodInfo> FittingIn(Type level, MethodInfo declaration) =>
    [
        .. level.GetMethods(MethodScanner.Declared).Where(method =>
            method.Name.EndsWith(declaration.Name, StringComparison.Ordinal)
            && (declaration.IsStatic ? method.IsStatic : method.IsVirtual)
            && method.GetGenericArguments().Length == declaration.GetGenericArguments().Length
            && MethodScanner.HaveSameParameters(method, declaration)),
    ];

    private static bool IsImplicit(MethodInfo method, MethodInfo declaration, bool mayOverride) =>
        method.IsPublic
        && method.Name == declaration.Name
        && (mayOverride || method.IsStatic || method.Attributes.HasFlag(MethodAttributes.NewSlot));

    // As in "Shop.IStore<System.Int32>.Find".
    private static bool IsExplicit(MethodInfo method, MethodInfo declaration)
    {
        var contract = declaration.DeclaringType!;
        if (!method.IsPrivate
            || !method.Name.EndsWith($".{declaration.Name}", StringComparison.Ordinal)
            || !method.DeclaringType!.IsAssignableTo(contract))
        {
            return false;
        }

        var written = method.Name[..^(declaration.Name.Length + 1)];
        var (name, isGeneric) = (contract.Name.Split('`')[0], contract.Name.Contains('`', StringComparison.Ordinal));
        return isGeneric
            ? $".{written}".Contains($".{name}<", StringComparison.Ordinal)
            : $".{written}".EndsWith($".{name}", StringComparison.Ordinal);
    }
}
