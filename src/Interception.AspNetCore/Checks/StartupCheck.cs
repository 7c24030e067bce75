using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Abstractions;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.Infrastructure;
using Microsoft.AspNetCore.Routing;

namespace Interception.AspNetCore;

/// <summary>Looks over the finished app, before the server listens, for anything that would pass by a marker.</summary>
internal sealed class StartupCheck(WebContainer container, IServiceProvider services) : IStartupFilter
{
    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app =>
    {
        var setup = container.Value.Setup;
        app.Use(pipeline =>
        {
            var actions = services.GetService<IActionDescriptorCollectionProvider>()?.ActionDescriptors.Items ?? [];
            var endpoints = services.GetService<EndpointDataSource>()?.Endpoints ?? [];
            var authorized = (AuthorizedEndpoints)services.GetRequiredService<AuthorizeCheck.IEndpoints>();
            setup.WarnOrThrow(
            [
                .. CheckControllers(actions),
                .. CheckFilters(actions),
                .. endpoints.Select(new EndpointCheck(container.Value).Find).OfType<InterceptionProblem>(),
                .. authorized.Check(endpoints, container.Value.Plan),
            ]);
            return pipeline;
        });
        next(app);
    };

    private static InterceptionProblem HalfSetUp(Type type, string cause, string fix) =>
        new(WebProblemIds.HalfSetUp, Names.Full(type), cause, fix) { IsFatal = true };

    private static bool IsAttached(IFilterMetadata filter) => filter is TypeFilterAttribute factory
        ? WovenClass.HasTwins(factory.ImplementationType)
        : Attachment.Of(filter) is not null;

    private static (Type Type, bool IsObject) ClassOf(IFilterMetadata filter) =>
        ((filter as TypeFilterAttribute)?.ImplementationType ?? filter.GetType(), filter is not TypeFilterAttribute);

    // That a filter is registered does not mean that the app takes it from the container. Only its use tells.
    private IEnumerable<InterceptionProblem> CheckFilters(IEnumerable<ActionDescriptor> actions) => actions
        .SelectMany(action => action.FilterDescriptors, (_, found) => found.Filter)
        .Where(filter => !IsAttached(filter))
        .Select(ClassOf)
        .Distinct()
        .Where(use => FrameworkKind.Of(use.Type) is not null && ProxyType.Find(use.Type) is null)
        .SelectMany(use => new FrameworkClassCheck(container.Value)
            .CheckOutside(use.Type, FrameworkKind.Filter, isHandedOver: use.IsObject));

    private IEnumerable<InterceptionProblem> CheckControllers(IEnumerable<ActionDescriptor> actions)
    {
        var controllers = actions.OfType<ControllerActionDescriptor>()
            .Select(action => action.ControllerTypeInfo.AsType())
            .Distinct()
            .ToList();
        if (controllers.Count == 0)
        {
            return [];
        }

        if (!container.Value.CanSupply(typeof(MvcCheck.IConnected)))
        {
            return [MvcCheck.NotConnected(controllers[0])];
        }

        object[] makers =
            [services.GetRequiredService<IControllerActivator>(), services.GetRequiredService<IControllerFactory>()];
        var foreign = makers.Select(Proxy.GetOriginalType)
            .Where(maker => maker != typeof(ServiceBasedControllerActivator))
            .Where(maker => maker.Name != "DefaultControllerFactory");
        var unknown = actions.OfType<ControllerActionDescriptor>()
            .Where(action => RouteAction.Of(action) is null)
            .Select(action => action.ControllerTypeInfo.AsType());
        return
        [
            .. foreign.Select(maker => HalfSetUp(
                maker,
                "It makes the controllers in the container's place, so their markers might not run.",
                "Remove it, and register the controllers that need special construction in the container.")),
            .. controllers.Where(controller => !container.Value.CanSupply(controller)).Select(controller => HalfSetUp(
                controller,
                "MVC learnt of this controller after AddInterception(), so the container cannot construct it.",
                "Call AddInterception() after the last application part is added.")),
            .. unknown.Where(container.Value.Planner.IsRelevant).Select(controller => HalfSetUp(
                controller,
                "A convention or a model provider has made one of its actions, "
                    + "on which guards and [CatchError] would not work as on a route.",
                "Let MVC find the action, or copy one that it has found: new ActionModel(other).")),
        ];
    }
}
