using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// Finds markers, composites and class checks without constructing any attribute, so that unmarked classes stay
/// untouched.
/// </summary>
internal static class MarkerSearch
{
    private static readonly Type[] Kinds = [typeof(MarkerAttribute), typeof(CompositeAttribute), typeof(IClassCheck)];

    public static bool IsMarked(Type type) =>
        Types.Levels(type)
            .Any(level => Carries(level) || HasApplied(level) || MethodScanner.DeclaredBy(level).Any(IsMarked))
        || Misplaced(type).Any();

    public static bool IsMarked(MethodInfo method) =>
        Carries(method) || Carries(method.ReturnParameter) || Array.Exists(method.GetParameters(), Carries);

    /// <summary>
    /// The marked places that are not a method of the class: constructors, properties, fields, events and lambdas.
    /// </summary>
    public static IEnumerable<ICustomAttributeProvider> Misplaced(Type type) =>
        Types.Levels(type)
            .SelectMany(level => level.GetMembers(MethodScanner.Declared))
            .SelectMany(PlacesIn)
            .Where(Carries);

    private static IEnumerable<ICustomAttributeProvider> PlacesIn(MemberInfo member) => member switch
    {
        MethodInfo => [],
        Type nested => nested.Has(typeof(CompilerGeneratedAttribute)) ? nested.GetMethods(MethodScanner.Declared) : [],
        ConstructorInfo constructor => [constructor, .. AttributeReader.Loadable(constructor.GetParameters, [])],
        _ => [member],
    };

    private static bool HasApplied(Type level) =>
        AppliedAttributes.On(level) is { } lines && lines.Any(line => Kinds.Any(line.AttributeType.IsAssignableTo));

    private static bool Carries(ICustomAttributeProvider place)
    {
        try
        {
            return Array.Exists(Kinds, kind => place.IsDefined(kind, inherit: false));
        }
        catch (Exception error) when (AssemblyTypes.IsLoadFailure(error))
        {
            return WrittenAttributes.MayLoseMarker(place) || Array.Exists(Kinds, kind => place.Has(kind));
        }
    }
}
