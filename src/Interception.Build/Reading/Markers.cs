using Mono.Cecil;

namespace Interception.Build;

/// <summary>Recognises the library's attributes, and those derived from them in any assembly.</summary>
internal sealed class Markers(Hierarchy hierarchy)
{
    public const string Library = "Interception";
    public const string Namespace = "Interception";

    private readonly Dictionary<TypeReference, bool> _isMarkerOrComposite = [];
    private readonly Dictionary<ModuleDefinition, List<ApplyLine>> _applyLines = [];

    public static bool IsInterceptable(TypeReference attribute) => attribute.Is(Namespace, "InterceptableAttribute");

    public List<ApplyLine> ApplyLinesIn(ModuleDefinition module) =>
        _applyLines.TryGetValue(module, out var lines) ? lines : _applyLines[module] = ApplyLine.In(module);

    /// <summary>
    /// The types of the attributes that are written on the place, or that its assembly applies to a class.
    /// </summary>
    public IEnumerable<TypeReference> AttributesOn(ICustomAttributeProvider place)
    {
        var written = place.HasCustomAttributes ? place.CustomAttributes.Select(use => use.AttributeType) : [];
        return place is TypeDefinition type && ApplyLinesIn(type.Module) is { Count: > 0 } lines
            ? written.Concat(lines.Where(line => line.Covers(type)).Select(line => line.Attribute))
            : written;
    }

    public bool IsWoven(TypeDefinition type) => AttributesOn(type).Any(found => found.Is(Namespace, "WovenAttribute"));

    public bool IsMarkerOrComposite(TypeReference attribute)
    {
        attribute = attribute.GetElementType();
        if (!_isMarkerOrComposite.TryGetValue(attribute, out var found))
        {
            _isMarkerOrComposite[attribute] = found =
                attribute.Is(Namespace, "MarkerAttribute")
                || attribute.Is(Namespace, "CompositeAttribute")
                || (hierarchy.ResolveUserType(attribute)?.BaseType is { } parent && IsMarkerOrComposite(parent));
        }

        return found;
    }

    /// <summary>
    /// Whether the attribute is a marker that, on a class, covers the accessors of its properties too.
    /// </summary>
    public bool CoversAccessors(TypeReference attribute) =>
        hierarchy.ResolveUserType(attribute) is { } definition
        && hierarchy.SelfAndBases(definition).Any(level => level.Has(Namespace, "CoversAccessorsAttribute"));

    /// <summary>
    /// Tests for a marker, a composite, [Interceptable] or [Woven] on the type or on one of its own methods.
    /// </summary>
    public bool AsksForInterception(TypeDefinition type) =>
        Asks(type) || IsWoven(type) || type.Methods.Any(AsksForInterception);

    /// <summary>Tests for a marker or a composite on the method, its parameters or its result.</summary>
    public bool AsksForInterception(MethodDefinition method) =>
        Asks(method) || (method.HasParameters && method.Parameters.Any(Asks)) || Asks(method.MethodReturnType);

    private bool Asks(ICustomAttributeProvider place) =>
        (place.HasCustomAttributes || place is TypeDefinition)
        && AttributesOn(place).Any(attribute => IsMarkerOrComposite(attribute) || IsInterceptable(attribute));
}
