using System.ComponentModel.DataAnnotations;
using System.Reflection;

namespace Interception;

/// <summary>
/// Finds the classes that carry annotations in another's place, as <c>[MetadataType]</c> has them do for generated
/// code.
/// </summary>
internal static class MetadataClasses
{
    private const string ModelMetadataType = "Microsoft.AspNetCore.Mvc.ModelMetadataTypeAttribute";

    /// <summary>Those that the type and its base classes name, nearest first.</summary>
    public static Type[] Of(Type type) =>
    [
        .. Types.Hierarchy(type)
            .SelectMany(level => level.CustomAttributes)
            .Where(data =>
                data.AttributeType == typeof(MetadataTypeAttribute) || data.AttributeType.FullName == ModelMetadataType)
            .Select(data => data.ConstructorArguments[0].Value)
            .OfType<Type>(),
    ];

    /// <summary>The properties and fields that annotate the member of this name.</summary>
    public static IEnumerable<MemberInfo> MembersNamed(string name, Type[] classes) => classes.SelectMany(found =>
        found.GetMember(
            name,
            MemberTypes.Property | MemberTypes.Field,
            BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static));
}
