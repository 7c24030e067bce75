using Microsoft.AspNetCore.Mvc.ApplicationModels;

namespace Interception.AspNetCore;

/// <summary>
/// On a feature module, puts a prefix before the routes of its own controllers. A controller with no route gets the
/// prefix as its route, and a template that starts with <c>/</c> or <c>~/</c> stays as it is.
/// </summary>
/// <param name="template">A route template, such as <c>api/v1</c>.</param>
[AttributeUsage(AttributeTargets.Class)]
public sealed class RoutePrefixAttribute(string template) : Attribute, IClassCheck
{
    /// <summary>The prefix.</summary>
    public string Template { get; } = template ?? throw new ArgumentNullException(nameof(template));

    IEnumerable<InterceptionProblem> IClassCheck.Check(ClassMetadata metadata)
    {
        var type = metadata.Class.Type;
        if (!DiscoveredModule.IsModuleClass(type))
        {
            yield return new(
                WebProblemIds.MisplacedPrefix,
                Names.Full(type),
                "[RoutePrefix] counts only on a feature module.",
                "Move it to the module, or use [Route] on a controller.");
        }
    }

    internal void ApplyTo(ControllerModel controller)
    {
        var prefix = new AttributeRouteModel { Template = Template };
        var routed = controller.Selectors.Where(selector => selector.AttributeRouteModel is not null).ToList();
        foreach (var selector in routed.Count > 0 ? routed : controller.Selectors)
        {
            selector.AttributeRouteModel = AttributeRouteModel.CombineAttributeRouteModel(
                prefix, selector.AttributeRouteModel);
        }
    }
}
