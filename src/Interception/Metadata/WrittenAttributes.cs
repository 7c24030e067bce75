using System.Reflection;

namespace Interception;

/// <summary>
/// Reads the attributes that are written on a class, member or parameter. If one of them comes from an assembly that is
/// not deployed, reflection gives none at all, which would hide a guard. The others are then read from the metadata
/// tables.
/// </summary>
internal static class WrittenAttributes
{
    /// <summary>The place itself if it is a type or a member, and a parameter's method.</summary>
    public static MemberInfo MemberOf(ICustomAttributeProvider place) =>
        place as MemberInfo ?? ((ParameterInfo)place).Member;

    /// <summary>The attributes that can be loaded.</summary>
    /// <param name="place">What they are written on.</param>
    /// <param name="failure">Why one of them cannot be loaded. Null if all can.</param>
    public static object[] On(ICustomAttributeProvider place, out Exception? failure)
    {
        try
        {
            failure = null;
            return place.GetCustomAttributes(inherit: false);
        }
        catch (Exception error) when (AssemblyTypes.IsLoadFailure(error))
        {
            failure = error;
            return Platform.IsTrimmed ? [] : AttributeRows.Construct(place);
        }
    }

    /// <summary>The types of the attributes that can be loaded. None is constructed.</summary>
    public static IEnumerable<Type> TypesOn(MemberInfo member) =>
        AttributeReader.Loadable(member, static member => member.GetCustomAttributesData(), null)
            ?.Select(data => data.AttributeType)
        ?? (Platform.IsTrimmed ? [] : AttributeRows.TypesOn(member));

    /// <summary>Whether an attribute of the type is written on the place.</summary>
    public static bool Has(this ICustomAttributeProvider place, Type attribute, bool inherit = false)
    {
        try
        {
            return place.IsDefined(attribute, inherit);
        }
        catch (Exception error) when (AssemblyTypes.IsLoadFailure(error))
        {
            return !Platform.IsTrimmed && AttributeRows.TypesOn(place).Any(attribute.IsAssignableFrom);
        }
    }

    /// <summary>
    /// Whether an attribute there that cannot be loaded could be a marker. A package that does not know this library
    /// has none.
    /// </summary>
    public static bool MayLoseMarker(ICustomAttributeProvider place) =>
        Application.MayReference(AttributeRows.ModuleOf(place).Assembly, nameof(Interception));
}
