using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Recognises the attributes that a method must not run without: a guard, a marker that sets <c>IsMandatory</c>, and a
/// composite that makes either. The last two show only in their code.
/// </summary>
internal sealed class Guards(CompiledAssembly compiled, Hierarchy hierarchy, Markers markers)
{
    private readonly Dictionary<TypeDefinition, bool> _isGuard = [];

    private InheritedTest HasGuard => field ??= new(hierarchy, type => Carries(type) || type.Methods.Any(Carries));

    /// <summary>Whether a guard is on the class, a base class or an interface, or on one of their methods.</summary>
    public bool AreWrittenOn(TypeDefinition type) => HasGuard.Passes(type);

    /// <summary>Whether a guard is written on the class or method itself, or applied to the class.</summary>
    public bool Carries(ICustomAttributeProvider member) => markers.AttributesOn(member).Any(IsGuard);

    public bool IsGuard(TypeReference attribute)
    {
        if (Resolve(attribute) is not { } type)
        {
            return false;
        }

        if (!_isGuard.TryGetValue(type, out var isGuard))
        {
            _isGuard[type] = isGuard = LeadsToGuard(type, seen: []);
        }

        return isGuard;
    }

    private static IEnumerable<MethodDefinition> CodeOf(TypeDefinition type) =>
        type.Methods.Concat(type.NestedTypes.SelectMany(CodeOf));

    private TypeDefinition? Resolve(TypeReference attribute) =>
        markers.IsMarkerOrComposite(attribute) ? hierarchy.ResolveUserType(attribute) : null;

    // Composites may make each other.
    private bool LeadsToGuard(TypeDefinition? type, HashSet<TypeDefinition> seen)
    {
        if (type is null || !seen.Add(type))
        {
            return false;
        }

        if (type.Module.Assembly.Name.Name == Markers.Library)
        {
            return type.Name.StartsWith("UseGuardAttribute", StringComparison.Ordinal);
        }

        var code = CodeOf(compiled.CopyToRead(type))
            .Where(method => method.HasBody)
            .SelectMany(method => method.Body.Instructions);
        return LeadsToGuard(Resolve(type.BaseType), seen) || code.Any(instruction => instruction.Operand switch
        {
            MethodReference { Name: "set_IsMandatory" } setter =>
                setter.DeclaringType.Is(Markers.Namespace, "MarkerContext"),
            MethodReference { Name: ".ctor" } constructor => LeadsToGuard(Resolve(constructor.DeclaringType), seen),
            _ => false,
        });
    }
}
