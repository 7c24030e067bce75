using Mono.Cecil;

namespace Interception.Build;

/// <summary>Recognises the library's attributes, and those derived from them in any assembly.</summary>
internal sealed class Markers(Hierarchy hierarchy)
{
    public const string Library = "Interception";
    public const string Namespace = "Interception";

    private readonly Dictionary<TypeReference, Kind> _kinds = [];

    private enum Kind
    {
        Other,
        Marker,
        Composite,
        Interceptable,
    }

    public static bool IsExcluded(ICustomAttributeProvider member) => member.Has(Namespace, "NoInterceptAttribute");

    public static bool IsInterceptable(TypeReference attribute) => attribute.Is(Namespace, "InterceptableAttribute");

    public static bool IsWoven(TypeDefinition type) => type.Has(Namespace, "WovenAttribute");

    public bool IsMarkerOrComposite(TypeReference attribute) => KindOf(attribute.GetElementType()) is Kind.Marker or Kind.Composite;

    /// <summary>Whether it is a marker that, on a class, covers the accessors of its properties too.</summary>
    public bool CoversAccessors(TypeReference attribute) =>
        hierarchy.ResolveUserType(attribute) is { } definition
        && hierarchy.SelfAndBases(definition).Any(level => level.Has(Namespace, "CoversAccessorsAttribute"));

    /// <summary>The first marker written on the member. A composite is not one, as it may stand for plain metadata.</summary>
    public TypeReference? On(ICustomAttributeProvider member) => Find(member, markersOnly: true);

    /// <summary>The first marker written on the method, its parameters or its result.</summary>
    public TypeReference? On(MethodDefinition method) => Find(method, markersOnly: true);

    /// <summary>Tests for a marker, a composite, [Interceptable] or [Woven] on the type or on one of its own methods.</summary>
    public bool AsksForInterception(TypeDefinition type) =>
        Find(type, markersOnly: false) is not null || IsWoven(type) || type.Methods.Any(AsksForInterception);

    public bool AsksForInterception(MethodDefinition method) => Find(method, markersOnly: false) is not null;

    private TypeReference? Find(MethodDefinition method, bool markersOnly)
    {
        var found = Find((ICustomAttributeProvider)method, markersOnly);
        for (var i = 0; found is null && i < method.Parameters.Count; i++)
        {
            found = Find(method.Parameters[i], markersOnly);
        }

        return found ?? Find(method.MethodReturnType, markersOnly);
    }

    private TypeReference? Find(ICustomAttributeProvider member, bool markersOnly)
    {
        if (member.HasCustomAttributes)
        {
            foreach (var attribute in member.CustomAttributes)
            {
                var kind = KindOf(attribute.AttributeType.GetElementType());
                if (markersOnly ? kind == Kind.Marker : kind != Kind.Other)
                {
                    return attribute.AttributeType;
                }
            }
        }

        return null;
    }

    private Kind KindOf(TypeReference attribute)
    {
        if (!_kinds.TryGetValue(attribute, out var kind))
        {
            _kinds[attribute] = kind =
                attribute.Is(Namespace, "MarkerAttribute") ? Kind.Marker
                : attribute.Is(Namespace, "CompositeAttribute") ? Kind.Composite
                : IsInterceptable(attribute) ? Kind.Interceptable
                : hierarchy.ResolveUserType(attribute)?.BaseType is { } parent ? KindOf(parent.GetElementType())
                : Kind.Other;
        }

        return kind;
    }
}
