using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Keeps what <c>[Validate]</c> and <c>[Sensitive]</c> read of an argument, if the app uses either. Any object may turn up there,
/// so it is the app's own types, those with annotations, and the packages' types that these hold or take.
/// </summary>
internal sealed class KeptData(PublishedApp app, Descriptor kept)
{
    private readonly HashSet<TypeDefinition> _seen = [];

    public void Add()
    {
        if (!app.Uses("ValidateAttribute", "SensitiveAttribute"))
        {
            return;
        }

        var annotated = app.Types.Where(type => app.AttributesOn(type, IsRuleOrOfLibrary).Any());
        var pending = new Stack<TypeReference>(app.OwnTypes.Where(MayBeArgument).Union(annotated).SelectMany(WithSignatures));
        while (pending.Count > 0)
        {
            foreach (var held in Visit(pending.Pop()))
            {
                pending.Push(held);
            }
        }

        foreach (var type in app.Find("System.Private.CoreLib")!.Types.Where(IsLookedInto))
        {
            Keep(type);
        }
    }

    private static bool IsRuleOrOfLibrary(TypeDefinition attribute) =>
        attribute.Is("System.ComponentModel.DataAnnotations", "ValidationAttribute") || PublishedApp.IsLibrary(attribute.Module);

    // Of what the compiler generates, only an anonymous type is data.
    private static bool MayBeArgument(TypeDefinition type)
    {
        var isStatic = type is { IsAbstract: true, IsSealed: true };
        var isAnonymous = !type.IsNested && type.HasProperties;
        return !isStatic && (isAnonymous || !type.IsCompilerGenerated());
    }

    private static IEnumerable<TypeReference> WithSignatures(TypeDefinition type) =>
        [type, .. type.Methods.SelectMany(method => method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType))];

    private static bool IsLookedInto(TypeDefinition type) => (type.Namespace, type.Name.Split('`')[0]) switch
    {
        ("System", "Tuple" or "ValueTuple") => type.HasGenericParameters,
        ("System.Collections.Generic", "KeyValuePair" or "ICollection" or "IReadOnlyCollection") => type.HasGenericParameters,
        _ => false,
    };

    private IEnumerable<TypeReference> Visit(TypeReference reference)
    {
        if (reference is GenericInstanceType generic)
        {
            return [generic.ElementType, .. generic.GenericArguments];
        }

        if (reference is TypeSpecification { IsFunctionPointer: false } wrapped)
        {
            return [wrapped.ElementType];
        }

        if (reference is GenericParameter or FunctionPointerType || app.Hierarchy.Resolve(reference) is not { } type || !app.Has(type) || !_seen.Add(type))
        {
            return [];
        }

        Keep(type);
        var members = type.Properties.Where(property => property.GetMethod is { IsPublic: true, IsStatic: false }).Select(property => property.PropertyType)
            .Concat(type.Fields.Where(field => field is { IsPublic: true, IsStatic: false }).Select(field => field.FieldType));
        return members.Concat(app.LevelsOf(type));
    }

    // A record's annotations may be on its constructor.
    private void Keep(TypeDefinition type)
    {
        var isRecord = type.Methods.Any(method => method.Name == "PrintMembers");
        kept.KeepFields(type);
        kept.KeepMethods(type, method => !method.IsStatic && (IsPublicProperty(method) || IsOfRecord(method)));

        bool IsOfRecord(MethodDefinition method) => isRecord && (method.IsConstructor || method.Name == "PrintMembers");

        bool IsPublicProperty(MethodDefinition method) =>
            type.Properties.Any(property => property.GetMethod is { IsPublic: true } && (property.GetMethod == method || property.SetMethod == method));
    }
}
