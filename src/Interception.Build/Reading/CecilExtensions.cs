using Mono.Cecil;

namespace Interception.Build;

internal static class CecilExtensions
{
    public const string CompilerServices = "System.Runtime.CompilerServices";

    public static bool Is(this TypeReference type, string @namespace, string name) =>
        type.Name == name && type.Namespace == @namespace;

    public static bool Has(this ICustomAttributeProvider member, string @namespace, string name)
    {
        if (member.HasCustomAttributes)
        {
            foreach (var attribute in member.CustomAttributes)
            {
                if (attribute.AttributeType.Is(@namespace, name))
                {
                    return true;
                }
            }
        }

        return false;
    }

    public static bool IsCompilerGenerated(this ICustomAttributeProvider member) =>
        member.Has(CompilerServices, "CompilerGeneratedAttribute");

    /// <summary>Tests for a class that can have instances: no interface, struct, delegate or static class.</summary>
    public static bool IsInstanceClass(this TypeDefinition type) =>
        type is { IsInterface: false, IsValueType: false, BaseType: not null }
        && !(type.IsAbstract && type.IsSealed)
        && !type.BaseType.Is("System", "MulticastDelegate");

    /// <summary>
    /// Tests for a class that can have instances and is written in the source. Globs select no other.
    /// </summary>
    public static bool IsWrittenClass(this TypeDefinition type) =>
        type.IsInstanceClass() && !type.IsImport && !IsCompilersOwn(type);

    public static TypeReference WithoutModifiers(this TypeReference type) =>
        type is IModifierType modified ? modified.ElementType.WithoutModifiers() : type;

    /// <summary>
    /// Tests whether two methods have one name and signature. A class's type parameter counts as equal to any type,
    /// because a subclass may put any type in its place.
    /// </summary>
    public static bool MayMatch(this MethodDefinition one, MethodDefinition other) =>
        one.Name == other.Name
        && one.GenericParameters.Count == other.GenericParameters.Count
        && one.Parameters.Count == other.Parameters.Count
        && one.Parameters.All(own => MayMatch(own.ParameterType, other.Parameters[own.Index].ParameterType));

    private static bool IsCompilersOwn(TypeDefinition type) =>
        (type.Name[0] == '<' && type.IsCompilerGenerated()) || (type.IsNested && IsCompilersOwn(type.DeclaringType));

    private static bool MayMatch(TypeReference one, TypeReference other) =>
        (one.WithoutModifiers(), other.WithoutModifiers()) switch
        {
            (GenericParameter { Type: GenericParameterType.Type }, _) => true,
            (_, GenericParameter { Type: GenericParameterType.Type }) => true,
            (GenericParameter a, GenericParameter b) => a.Position == b.Position,
            (GenericInstanceType a, GenericInstanceType b) =>
                MayMatch(a.ElementType, b.ElementType)
                && a.GenericArguments.Zip(b.GenericArguments, MayMatch).All(same => same),
            (FunctionPointerType, FunctionPointerType) => true,
            (TypeSpecification a, TypeSpecification b) =>
                a.MetadataType == b.MetadataType && MayMatch(a.ElementType, b.ElementType),
            var (a, b) => a.FullName == b.FullName,
        };
}
