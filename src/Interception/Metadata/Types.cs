using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>Small questions about types that reflection does not answer directly.</summary>
internal static class Types
{
    /// <summary>The type and its base classes, short of <see cref="object"/>.</summary>
    public static IEnumerable<Type> Hierarchy(Type type)
    {
        for (var level = type; level is not null && level != typeof(object); level = level.BaseType)
        {
            yield return level;
        }
    }

    /// <summary>The type, its base classes short of <see cref="object"/>, and its interfaces.</summary>
    public static IEnumerable<Type> Levels(Type type) => Hierarchy(type).Concat(type.GetInterfaces());

    /// <summary>The type's interfaces, each before those that it extends.</summary>
    public static IEnumerable<Type> NearestInterfacesFirst(Type type) =>
        type.GetInterfaces().OrderByDescending(contract => contract.GetInterfaces().Length);

    /// <summary>The generic definition, or the type itself when it is not generic.</summary>
    public static Type Definition(Type type) => type.IsGenericType ? type.GetGenericTypeDefinition() : type;

    public static bool CanHold(Type type, object? value) =>
        value is null
            ? !type.IsValueType || Nullable.GetUnderlyingType(type) is not null
            : type.IsInstanceOfType(value);

    /// <summary>
    /// Whether the type is a class that can have instances, that a person wrote, and that is not hidden inside another.
    /// </summary>
    public static bool IsConcrete(Type type) =>
        type is { IsClass: true, IsAbstract: false }
        && !type.IsSubclassOf(typeof(Delegate))
        && !IsHidden(type)
        && !type.Has(typeof(CompilerGeneratedAttribute));

    /// <summary>The full names of the attributes on the class and its bases, and of their base classes.</summary>
    public static List<string?> AttributeNamesOf(Type type)
    {
        var attributes = Hierarchy(type).SelectMany(WrittenAttributes.TypesOn);
        return [.. attributes.SelectMany(Hierarchy).Select(attribute => attribute.FullName)];
    }

    private static bool IsHidden(Type type) =>
        type.DeclaringType is { } outer
        && (type.IsNestedPrivate || type.IsNestedFamily || type.IsNestedFamANDAssem || IsHidden(outer));
}
