using Microsoft.AspNetCore.Mvc.ActionConstraints;
using Microsoft.AspNetCore.Mvc.ApplicationModels;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Mvc.Infrastructure;

namespace Interception.AspNetCore;

/// <summary>Lists the controllers' routes as MVC serves them. Inject it.</summary>
public sealed class RouteDiscovery
{
    private readonly IServiceProvider _services;

    internal RouteDiscovery(IServiceProvider services) => _services = services;

    /// <summary>The routes of the whole app. An action with several is listed once for each.</summary>
    public IReadOnlyList<DiscoveredRoute> All => RoutesOf(Discovery);

    private IDiscoveryService Discovery => _services.GetRequiredService<WebContainer>().Value.Discovery;

    /// <summary>The routes of one module's controllers.</summary>
    /// <param name="includeImports">Whether those of the modules that it imports count too.</param>
    /// <exception cref="InvalidOperationException">The container has no such module.</exception>
    public IReadOnlyList<DiscoveredRoute> In<TModule>(bool includeImports = true)
        where TModule : class => RoutesOf(Discovery.In<TModule>(includeImports));

    private static DiscoveredRoute Describe(
        ControllerActionDescriptor descriptor, RouteAction action, DiscoveredClass controller)
    {
        var route = descriptor.AttributeRouteInfo?.Template is { } template ? $"/{template}" : null;
        var basePath = route is null ? null : BasePathOf(route, descriptor, action);
        var constraints = descriptor.ActionConstraints?.OfType<HttpMethodActionConstraint>() ?? [];
        var verbs = constraints.SelectMany(constraint => constraint.HttpMethods);
        return new(new DiscoveredMethod(controller, action.Method), basePath, route, [.. verbs.Distinct()]);
    }

    // The longest of the controller's own templates that the route starts with.
    private static string BasePathOf(string route, ControllerActionDescriptor descriptor, RouteAction action)
    {
        var transformer = action.Model.RouteParameterTransformer;
        return action.Model.Controller.Selectors
            .Select(selector => AttributeRouteModel.CombineTemplates(null, selector.AttributeRouteModel?.Template))
            .OfType<string>()
            .Select(own => $"/{AttributeRouteModel.ReplaceTokens(own, descriptor.RouteValues, transformer)}")
            .Where(own => $"{route}/".StartsWith($"{own}/", StringComparison.Ordinal))
            .MaxBy(own => own.Length) ?? "/";
    }

    private DiscoveredRoute[] RoutesOf(IDiscoveryService discovery)
    {
        // To the container, a class that is a controller by its name alone is a provider.
        var classes = discovery.Providers.Concat(discovery.Controllers).ToLookup(found => found.Type);
        var descriptors = _services.GetRequiredService<IActionDescriptorCollectionProvider>().ActionDescriptors.Items;
        return
        [
            .. from descriptor in descriptors.OfType<ControllerActionDescriptor>()
               let action = RouteAction.Of(descriptor)
               where action is not null && classes.Contains(descriptor.ControllerTypeInfo)
               select Describe(descriptor, action, classes[descriptor.ControllerTypeInfo].Last()),
        ];
    }
}
