using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>Finds the attributes that a Castle interceptor read from an interface's method, and would not find on the class's.</summary>
internal static class CastleInterfaceAttributes
{
    /// <param name="plan">The service.</param>
    /// <param name="isInQuestion">Selects the uses of the marker that have not said which method they want.</param>
    public static InterceptionProblem? Check(ServicePlan plan, Func<Attribute, bool> isInQuestion)
    {
        if (!plan.Type.IsAssignableFrom(plan.BaseType))
        {
            return null;
        }

        foreach (var method in plan.AllMethods.Where(method => !method.Scanned.Method.IsInterfaceOnly))
        {
            if (Array.Find(method.Chain, step => isInQuestion(step.Source.Attribute)) is { } step && FirstMissing(method, plan.Type) is var (declaration, attribute))
            {
                return new(
                    ProblemIds.InterfaceAttributesUnseen,
                    Names.Full(plan.Type),
                    $"{step.Source} gets the class's method as invocation.Method, and so does not see {Names.Attribute(attribute)} "
                    + $"of {Names.Of(declaration.DeclaringType!, declaration)}.",
                    "If the interceptor was on an interface proxy, set InterfaceProxy = true on the marker. Otherwise set it to false.")
                { IsWarning = true };
            }
        }

        return null;
    }

    /// <summary>The types of the attributes that an interceptor can read from a method: its own, its parameters' and its type's.</summary>
    public static IEnumerable<Type> WrittenOn(MethodInfo method) => WrittenOn(method, method.DeclaringType!);

    private static IEnumerable<Type> WrittenOn(MethodInfo method, Type owner)
    {
        var written = AttributeReader.Loadable<IEnumerable<CustomAttributeData>>(
            () => [.. method.CustomAttributes, .. method.GetParameters().SelectMany(parameter => parameter.CustomAttributes), .. owner.CustomAttributes],
            []);
        return written.Select(data => data.AttributeType).Where(IsForInterceptors);
    }

    private static (MethodInfo Declaration, Type Attribute)? FirstMissing(MethodPlan method, Type real)
    {
        var declarations = method.Scanned.Method.Implements.FindAll(declaration => !Framework.Owns(declaration.DeclaringType!));
        foreach (var declaration in declarations)
        {
            if (WrittenOn(declaration).Except(WrittenOn(method.Method, real)).FirstOrDefault() is { } missing)
            {
                return (declaration, missing);
            }
        }

        return null;
    }

    private static bool IsForInterceptors(Type attribute) =>
        attribute.Namespace != typeof(NullableAttribute).Namespace
        && attribute != typeof(DefaultMemberAttribute)
        && attribute.Namespace != typeof(System.Runtime.InteropServices.OptionalAttribute).Namespace
        && attribute.FullName != CastleProxies.InterceptAttribute
        && !attribute.IsAssignableTo(typeof(MarkerAttribute))
        && !attribute.IsAssignableTo(typeof(CompositeAttribute));
}
