using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Keeps from trimming what <c>[Validate]</c> and <c>[Sensitive]</c> read of an argument, if the app uses either. Any
/// object may be an argument, so this keeps the app's own types, the types with annotations, and the packages' types
/// that those hold or take.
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
        var roots = app.OwnTypes.Where(MayBeArgument).Union(annotated);
        var pending = new Stack<TypeReference>(roots.SelectMany(WithSignatures));
        while (pending.Count > 0)
        {
            foreach (var held in Visit(pending.Pop()))
            {
                pending.Push(held);
            }
        }

        foreach (var type in app.Find("System.Private.CoreLib")!.Types.Where(IsReadByReflection))
        {
            Keep(type);
        }
    }

    private static bool IsRuleOrOfLibrary(TypeDefinition attribute) =>
        attribute.Is("System.ComponentModel.DataAnnotations", "ValidationAttribute")
        || PublishedApp.IsLibrary(attribute.Module);

    // Of what the compiler generates, only an anonymous type is data.
    private static bool MayBeArgument(TypeDefinition type)
    {
        var isStatic = type is { IsAbstract: true, IsSealed: true };
        var isAnonymous = !type.IsNested && type.HasProperties;
        return !isStatic && (isAnonymous || !type.IsCompilerGenerated());
    }

    private static IEnumerable<TypeReference> WithSignatures(TypeDefinition type) =>
        [type, .. type.Methods.SelectMany(TypesInSignature)];

    private static IEnumerable<TypeReference> TypesInSignature(MethodDefinition method) =>
        method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType);

    // The framework's tuples and collections, whose members the library reads by reflection.
    private static bool IsReadByReflection(TypeDefinition type) => (type.Namespace, type.Name.Split('`')[0]) switch
    {
        ("System", "Tuple" or "ValueTuple") => type.HasGenericParameters,
        ("System.Collections.Generic", "KeyValuePair" or "ICollection" or "IReadOnlyCollection") =>
            type.HasGenericParameters,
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

        if (reference is GenericParameter or FunctionPointerType
            || app.Hierarchy.Resolve(reference) is not { } type
            || !app.Has(type)
            || !_seen.Add(type))
        {
            return [];
        }

        Keep(type);
        var properties = type.Properties.Where(property => property.GetMethod is { IsPublic: true, IsStatic: false });
        var fields = type.Fields.Where(field => field is { IsPublic: true, IsStatic: false });
        return properties.Select(property => property.PropertyType)
            .Concat(fields.Select(field => field.FieldType))
            .Concat(app.Hierarchy.LevelsOf(type));
    }

    // A record's annotations may be on its constructor.
    private void Keep(TypeDefinition type)
    {
        var isRecord = type.Methods.Any(method => method.Name == "PrintMembers");
        kept.KeepFields(type);
        kept.KeepMethods(type, method => !method.IsStatic && (IsPublicProperty(method) || IsOfRecord(method)));

        bool IsOfRecord(MethodDefinition method) => isRecord && (method.IsConstructor || method.Name == "PrintMembers");

        bool IsPublicProperty(MethodDefinition method) => type.Properties.Any(property =>
            property.GetMethod is { IsPublic: true } && (property.GetMethod == method || property.SetMethod == method));
    }
}
