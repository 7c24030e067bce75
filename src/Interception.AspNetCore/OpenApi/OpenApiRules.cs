namespace Interception.AspNetCore;

/// <summary>Rules for the OpenAPI document.</summary>
public static class OpenApiRules
{
    /// <summary>
    /// Documents a 401 on each controller route that needs a signed-in user, and a 403 on each that needs roles, a
    /// policy or a guard. A route with <c>[FluentValidate]</c> gets a 400. A response that is documented already stays
    /// as it is.
    /// </summary>
    public static InterceptionOptions DocumentAuthResponses(this InterceptionOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.ForClasses(found => Controllers.IsController(found.Type), nameof(DocumentAuthResponses))
            .Append(new AuthResponsesAttribute());
        return options;
    }
}
