using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>Lists every method of a class once, and decides which of them a marker on the class covers.</summary>
internal static class MethodScanner
{
    public const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic
        | BindingFlags.Instance | BindingFlags.Static;

    public const string Accessor = "it is an accessor";

    public static List<ClassMethod> Scan(Type type)
    {
        var methods = new List<ClassMethod>();
        var bySlot = new Dictionary<MethodKey, ClassMethod>();
        AddClassMethods(type, methods, bySlot);
        AddInterfaceMethods(type, methods, bySlot);
        foreach (var method in methods)
        {
            var (reason, owner) = (WhyLeftOut(method), method.Info.DeclaringType!);
            method.IsOnlyInherited = reason is null && owner != type && Framework.Owns(owner) && !Framework.Owns(type);
            method.LeftOutBecause = method.IsOnlyInherited ? $"it is inherited from {Names.Short(owner)}" : reason;
        }

        return methods;
    }

    /// <summary>
    /// The type's own methods, without those that name a type from a missing assembly, which nothing can call.
    /// </summary>
    public static MethodInfo[] DeclaredBy(Type type) =>
        Array.FindAll(type.GetMethods(Declared), method =>
            AttributeReader.Loadable(method, static method => method.GetParameters(), null) is not null);

    /// <summary>
    /// Whether <paramref name="method"/> overrides <paramref name="inherited"/> with a narrower return type.
    /// </summary>
    public static bool OverridesCovariantly(MethodInfo method, MethodInfo inherited) =>
        method.Name == inherited.Name
        && inherited.IsVirtual
        && method.DeclaringType!.IsSubclassOf(inherited.DeclaringType!)
        && method.GetBaseDefinition().Has(typeof(PreserveBaseOverridesAttribute))
        && HaveSameParameters(method, inherited);

    private static void AddClassMethods(Type type, List<ClassMethod> methods, Dictionary<MethodKey, ClassMethod> bySlot)
    {
        // An inherited method is handed out as `type.GetMethod` returns it, so that the two compare equal.
        var reflected = type.BaseType == typeof(object)
            ? null
            : type.GetMethods(BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance)
                .ToDictionary(MethodKey.Of);

        foreach (var level in Types.Hierarchy(type))
        {
            foreach (var info in DeclaredBy(level))
            {
                var slot = MethodKey.OfSlot(info);
                var method = bySlot.GetValueOrDefault(slot);
                if (method is null && level != type && info.IsVirtual)
                {
                    method = methods.Find(derived => OverridesCovariantly(derived.Info, info));
                }

                if (method is null)
                {
                    methods.Add(method = new ClassMethod(reflected?.GetValueOrDefault(MethodKey.Of(info)) ?? info));
                }
                else
                {
                    method.Overrides.Add(info);
                }

                bySlot[slot] = method;
            }
        }
    }

    private static void AddInterfaceMethods(
        Type type, List<ClassMethod> methods, Dictionary<MethodKey, ClassMethod> bySlot)
    {
        foreach (var contract in type.IsArray ? [] : type.GetInterfaces())
        {
            foreach (var (declaration, target) in InterfaceMap.Of(type, contract))
            {
                var body = target == declaration ? target : Bridges.CalleeOf(target) ?? target;
                var slot = MethodKey.OfSlot(body);
                if (!bySlot.TryGetValue(slot, out var method))
                {
                    methods.Add(bySlot[slot] = method = new ClassMethod(body));
                }

                if (declaration.IsVirtual)
                {
                    method.Implements.Add(declaration);
                }
            }
        }
    }

    public static bool HaveSameParameters(MethodInfo one, MethodInfo other) =>
        SpellParameters(one).SequenceEqual(SpellParameters(other));

    private static IEnumerable<string> SpellParameters(MethodInfo method) =>
        method.GetParameters().Select(parameter => Spell(parameter.ParameterType));

    // An override may name its type parameters anew.
    private static string Spell(Type type) => type switch
    {
        { IsGenericMethodParameter: true } => $"!!{type.GenericParameterPosition}",
        { HasElementType: true } => Spell(type.GetElementType()!) + type.Name[type.GetElementType()!.Name.Length..],
        { IsConstructedGenericType: true } =>
            $"{Types.Definition(type)}<{string.Join(',', type.GenericTypeArguments.Select(Spell))}>",
        _ => type.ToString(),
    };

    private static string? WhyLeftOut(ClassMethod method)
    {
        var info = method.Info;
        var owner = info.DeclaringType!;
        return info switch
        {
            { IsStatic: true } => "it is static",
            _ when method.Implements.Count == 0 && (!info.IsPublic || (owner.IsInterface && !info.IsVirtual)) =>
                "it is not a public method of the class",
            { IsSpecialName: true } => Accessor,
            _ when method.Implements.Exists(declaration => declaration.IsSpecialName) => Accessor,
            _ when MethodKey.OfSlot(info).DeclaringType == typeof(object) => "it is a member of object",
            _ when method.IsDisposal => "it disposes the object",
            _ when info.Has(typeof(CompilerGeneratedAttribute)) => "the compiler generated it",
            _ => null,
        };
    }
}
