using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>Lists the attributes that a Castle interceptor may go by.</summary>
internal static class CastleInterfaceAttributes
{
    /// <summary>
    /// The types of the attributes that an interceptor can read from a method: its own, its parameters' and its type's.
    /// </summary>
    public static IEnumerable<Type> WrittenOn(MethodInfo method) => WrittenOn(method, method.DeclaringType!);

    public static IEnumerable<Type> WrittenOn(MethodInfo method, Type owner)
    {
        var written = AttributeReader.Loadable<IEnumerable<CustomAttributeData>>(ReadAll, []);
        return written.Select(data => data.AttributeType).Where(IsForInterceptors);

        CustomAttributeData[] ReadAll() =>
        [
            .. method.CustomAttributes,
            .. method.GetParameters().SelectMany(parameter => parameter.CustomAttributes),
            .. owner.CustomAttributes,
        ];
    }

    private static bool IsForInterceptors(Type attribute) =>
        attribute.Namespace != typeof(NullableAttribute).Namespace
        && attribute != typeof(DefaultMemberAttribute)
        && attribute.Namespace != typeof(System.Runtime.InteropServices.OptionalAttribute).Namespace
        && attribute.FullName != CastleProxies.InterceptAttribute
        && !attribute.IsAssignableTo(typeof(MarkerAttribute))
        && !attribute.IsAssignableTo(typeof(CompositeAttribute));
}
