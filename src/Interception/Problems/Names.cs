using System.Reflection;

namespace Interception;

/// <summary>Spells types, members and attributes as they are written in C#.</summary>
internal static class Names
{
    private static readonly Dictionary<Type, string> Keywords = new()
    {
        [typeof(void)] = "void",
        [typeof(object)] = "object",
        [typeof(string)] = "string",
        [typeof(bool)] = "bool",
        [typeof(char)] = "char",
        [typeof(byte)] = "byte",
        [typeof(short)] = "short",
        [typeof(int)] = "int",
        [typeof(long)] = "long",
        [typeof(float)] = "float",
        [typeof(double)] = "double",
        [typeof(decimal)] = "decimal",
    };

    /// <summary>The name without a namespace: <c>Repository&lt;Order&gt;</c>.</summary>
    public static string Short(Type type) => type switch
    {
        _ when Keywords.TryGetValue(type, out var keyword) => keyword,
        { IsByRef: true } => "ref " + Short(type.GetElementType()!),
        { IsPointer: true } => Short(type.GetElementType()!) + "*",
        { IsArray: true } => $"{Short(type.GetElementType()!)}[{new string(',', type.GetArrayRank() - 1)}]",
        _ when Nullable.GetUnderlyingType(type) is { } value => Short(value) + "?",
        _ => Bare(type) + TypeArguments(type.GetGenericArguments()),
    };

    /// <summary>The name with the classes around it, as logs and traces give it: <c>Create.Handler</c>.</summary>
    public static string OfClass(Type type) => type is { DeclaringType: not null, IsGenericParameter: false }
        ? Nested(type, type.GetGenericArguments())
        : Short(type);

    /// <summary>The name with its namespace: <c>Shop.Repository&lt;Order&gt;</c>.</summary>
    public static string Full(Type type) =>
        Keywords.ContainsKey(type) ? Short(type) : NamespaceOf(type) + OfClass(type);

    /// <summary>The category that <c>ILogger&lt;T&gt;</c> has for the type: <c>Shop.Repository</c>.</summary>
    public static string Category(Type type) =>
        (type.DeclaringType is { } outer ? $"{Category(outer)}." : NamespaceOf(type)) + Bare(type);

    /// <summary>A member with its class: <c>Shop.OrderService.Parse(ReadOnlySpan&lt;char&gt;)</c>.</summary>
    public static string Of(Type owner, MemberInfo member) =>
        $"{Full(owner)}.{(member is MethodBase method ? Signature(method) : member.Name)}";

    /// <summary>A method with its parameters: <c>Parse(ReadOnlySpan&lt;char&gt;)</c>.</summary>
    public static string Signature(MethodBase method)
    {
        var typeArguments = method.IsGenericMethod ? TypeArguments(method.GetGenericArguments()) : "";
        return $"{method.Name}{typeArguments}({string.Join(", ", method.GetParameters().Select(Parameter))})";
    }

    /// <summary>An attribute as it is written: <c>[CatchError]</c>.</summary>
    public static string Attribute(Type attributeType)
    {
        var name = Bare(attributeType);
        var hasSuffix = name.EndsWith(nameof(Attribute), StringComparison.Ordinal);
        var trimmed = hasSuffix ? name[..^nameof(Attribute).Length] : name;
        return $"[{trimmed}{TypeArguments(attributeType.GetGenericArguments())}]";
    }

    private static string Parameter(ParameterInfo parameter) => parameter switch
    {
        { ParameterType.IsByRef: true, IsOut: true } => "out " + Short(parameter.ParameterType.GetElementType()!),
        { ParameterType.IsByRef: true, IsIn: true } => "in " + Short(parameter.ParameterType.GetElementType()!),
        _ => Short(parameter.ParameterType),
    };

    private static string NamespaceOf(Type type) => type.Namespace is { } space ? $"{space}." : "";

    // A nested class has the type arguments of those around it first, and C# writes each where it is declared.
    private static string Nested(Type type, Type[] arguments)
    {
        if (type.DeclaringType is not { } outer)
        {
            return Bare(type) + TypeArguments(arguments);
        }

        var outerCount = Math.Min(outer.GetGenericArguments().Length, arguments.Length);
        return $"{Nested(outer, arguments[..outerCount])}.{Bare(type)}{TypeArguments(arguments[outerCount..])}";
    }

    private static string Bare(Type type) => type.Name.Split('`')[0];

    private static string TypeArguments(Type[] arguments) =>
        arguments.Length == 0 ? "" : $"<{string.Join(", ", arguments.Select(Short))}>";
}
