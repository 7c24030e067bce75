namespace Interception.Caching;

/// <summary>Names of types, for keys and for messages.</summary>
internal static class TypeNames
{
    /// <summary>
    /// A name for keys. It tells all types apart, and stays the same when an assembly's version changes or the
    /// framework moves a type.
    /// </summary>
    public static string Full(Type type)
    {
        if (type.IsGenericParameter || type.IsFunctionPointer)
        {
            return type.ToString();
        }

        if (type.GetElementType() is { } element)
        {
            return Full(element) + Suffix(type);
        }

        var assembly = Layouts.IsOfFramework(type) ? "" : $"@{type.Assembly.GetName().Name}";
        var arguments = type.IsGenericType ? $"<{string.Join(',', type.GetGenericArguments().Select(Full))}>" : "";
        return Layouts.DefinitionOf(type).FullName + assembly + arguments;
    }

    public static string Short(Type type)
    {
        if (type.GetElementType() is { } element)
        {
            return Short(element) + Suffix(type);
        }

        return type.IsGenericType
            ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GetGenericArguments().Select(Short))}>"
            : type.Name;
    }

    private static string Suffix(Type type) =>
        type.IsArray ? $"[{new string(',', type.GetArrayRank() - 1)}]" : type.IsByRef ? "&" : "*";
}
