namespace Interception;

/// <summary>Knows MVC's controllers, by the names of its attributes, since the core does not reference ASP.NET Core.</summary>
internal static class Controllers
{
    public const string ControllerAttribute = "Microsoft.AspNetCore.Mvc.ControllerAttribute";
    private const string NonControllerAttribute = "Microsoft.AspNetCore.Mvc.NonControllerAttribute";

    /// <summary>MVC's rule, for a class that can be constructed: the attribute, or the end of the name.</summary>
    public static bool IsController(Type type) =>
        Types.IsConcrete(type)
        && !type.ContainsGenericParameters
        && type.GetConstructors().Length > 0
        && (HasControllerAttribute(type) || IsNamedAsController(type));

    /// <summary>Whether it has the attribute that <c>ControllerBase</c> and <c>[ApiController]</c> bring.</summary>
    public static bool HasControllerAttribute(Type type)
    {
        var attributes = Types.AttributeNamesOf(type);
        return attributes.Contains(ControllerAttribute) && !attributes.Contains(NonControllerAttribute);
    }

    public static bool IsNamedAsController(Type type) =>
        type.Name.EndsWith("Controller", StringComparison.Ordinal) && !Types.AttributeNamesOf(type).Contains(NonControllerAttribute);
}
