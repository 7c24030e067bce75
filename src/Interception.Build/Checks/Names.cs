using System.Text.RegularExpressions;
using Mono.Cecil;

namespace Interception.Build;

/// <summary>Spells types and members much as their source does.</summary>
internal static class Names
{
    public static string Of(TypeDefinition type) =>
        type.IsNested ? $"{Of(type.DeclaringType)}.{Bare(type)}" : $"{type.Namespace}.{Bare(type)}".TrimStart('.');

    /// <summary>The identifier that declares the member. For a lambda, that of the member around it.</summary>
    public static string Bare(IMemberDefinition member) => member switch
    {
        MethodDefinition { IsConstructor: true } => Bare(member.DeclaringType),
        TypeDefinition => Regex.Replace(member.Name, @"^<.*>F[0-9A-F]+__|`\d+$", ""),
        _ when Regex.Match(member.Name, "(?<=>g__)[^|]+") is { Success: true } localFunction => localFunction.Value,
        _ when member.Name[0] == '<' => member.Name.TrimStart('<').Split('>')[0],
        _ => member.Name.Substring(member.Name.LastIndexOf('.') + 1),
    };
}
