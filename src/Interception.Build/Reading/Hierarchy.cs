using Mono.Cecil;

namespace Interception.Build;

/// <summary>Walks base classes and interfaces across assemblies.</summary>
internal sealed class Hierarchy(References references)
{
    private readonly Dictionary<TypeReference, TypeDefinition?> _resolved = [];

    /// <summary>Finds a type's definition, in .NET's own assemblies too.</summary>
    public TypeDefinition? Resolve(TypeReference? type)
    {
        type = type?.GetElementType();
        if (type is null or TypeDefinition)
        {
            return (TypeDefinition?)type;
        }

        if (!_resolved.TryGetValue(type, out var definition))
        {
            _resolved[type] = definition = type.Resolve();
        }

        return definition;
    }

    /// <summary>
    /// Finds the definition of a type that could carry a marker. That spares loading .NET's own assemblies.
    /// </summary>
    public TypeDefinition? ResolveUserType(TypeReference? type) =>
        type is null || references.IsFramework(type) ? null : Resolve(type);

    /// <summary>The type, then its base classes up to the first that belongs to .NET.</summary>
    public IEnumerable<TypeDefinition> SelfAndBases(TypeDefinition type)
    {
        for (var current = type; current is not null; current = ResolveUserType(current.BaseType))
        {
            yield return current;
        }
    }

    /// <summary>The type, its base classes and all their interfaces, without .NET's own.</summary>
    public List<TypeDefinition> LevelsOf(TypeDefinition type)
    {
        var classes = SelfAndBases(type).ToList();
        return [.. classes.Concat(classes.SelectMany(UserInterfaces)).Distinct()];
    }

    /// <summary>All base classes but <see cref="object"/>, nearest first.</summary>
    public IEnumerable<TypeDefinition> Bases(TypeDefinition type)
    {
        while (type.BaseType is { } next && !next.Is("System", "Object") && Resolve(next) is { } resolved)
        {
            yield return type = resolved;
        }
    }

    /// <summary>
    /// The interfaces that the type itself lists, without .NET's own. The compiler lists their bases too.
    /// </summary>
    public IEnumerable<TypeDefinition> UserInterfaces(TypeDefinition type) =>
        type.HasInterfaces
            ? type.Interfaces.Select(listed => ResolveUserType(listed.InterfaceType)).OfType<TypeDefinition>()
            : [];
}
