namespace Interception;

/// <summary>
/// Knows MVC's controllers, by the names of its attributes, since the core does not reference ASP.NET Core.
/// </summary>
internal static class Controllers
{
    public const string ControllerAttribute = "Microsoft.AspNetCore.Mvc.ControllerAttribute";
    private const string NonControllerAttribute = "Microsoft.AspNetCore.Mvc.NonControllerAttribute";

    /// <summary>
    /// Whether MVC takes the class for a controller: it can be constructed, and has the attribute or a name that ends
    /// in Controller.
    /// </summary>
    public static bool IsController(Type type) =>
        Types.IsConcrete(type)
        && !type.ContainsGenericParameters
        && type.GetConstructors().Length > 0
        && (HasControllerAttribute(type) || IsNamedAsController(type));

    /// <summary>
    /// Whether the class has the attribute that <c>ControllerBase</c> and <c>[ApiController]</c> bring.
    /// </summary>
    public static bool HasControllerAttribute(Type type)
    {
        var attributes = Types.AttributeNamesOf(type);
        return attributes.Contains(ControllerAttribute) && !attributes.Contains(NonControllerAttribute);
    }

    public static bool IsNamedAsController(Type type) =>
        type.Name.EndsWith("Controller", StringComparison.Ordinal)
        && !Types.AttributeNamesOf(type).Contains(NonControllerAttribute);
}
