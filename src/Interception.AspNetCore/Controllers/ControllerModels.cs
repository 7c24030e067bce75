using Microsoft.AspNetCore.Mvc.ApplicationModels;
using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace Interception.AspNetCore;

/// <summary>Brings MVC's model of the app in line with the container's modules and metadata.</summary>
internal sealed class ControllerModels(
    WebContainer container, IModelMetadataProvider modelMetadata, IServiceProvider services)
    : IApplicationModelProvider
{
    private const int MvcsOwnOrder = -1000;

    // Straight after MVC has read the controllers, so that authorization, [ApiController] and conventions all see the
    // result.
    public int Order => MvcsOwnOrder + 1;

    public void OnProvidersExecuting(ApplicationModelProviderContext context)
    {
        var providers = services.GetServices<IApplicationModelProvider>();
        var reader = new ControllerReader(providers.First(provider => provider.Order == MvcsOwnOrder), modelMetadata);
        var inModules = container.Value.Discovery.Controllers
            .Where(found => found.Module is not null)
            .ToLookup(found => found.Type, found => found.Module!);
        var controllers = context.Result.Controllers;

        // A module may come from an assembly that MVC has not been told of, such as a plug-in.
        foreach (var type in inModules.Select(group => group.Key).Except(context.ControllerTypes))
        {
            controllers.Add(reader.Read(type));
        }

        var problems = new List<InterceptionProblem>();
        for (var i = 0; i < controllers.Count; i++)
        {
            var metadata = new ControllerMetadata(controllers[i], container.Value.Setup);
            var controller = controllers[i] = reader.WithMetadata(controllers[i], metadata);
            controller.Application = context.Result;
            var module = inModules[controller.ControllerType].LastOrDefault();
            module?.Metadata.Get<RoutePrefixAttribute>()?.ApplyTo(controller);
            Connect(controller, metadata, problems);
            problems.AddRange(metadata.Problems);
        }

        context.Result.Filters.Insert(0, new RouteCallFilter());
        context.Result.Filters.Add(new RouteErrorFilter());
        container.Value.Setup.WarnOrThrow(problems);
    }

    public void OnProvidersExecuted(ApplicationModelProviderContext context)
    {
        foreach (var action in context.Result.Controllers.SelectMany(controller => controller.Actions))
        {
            if (action.Properties.TryGetValue(typeof(RouteAction), out var found))
            {
                AppendedResponses.Reconcile(action, ((RouteAction)found!).Method.Metadata);
            }
        }
    }

    private void Connect(ControllerModel controller, ControllerMetadata metadata, List<InterceptionProblem> problems)
    {
        foreach (var action in controller.Actions)
        {
            var method = metadata.Of(action.ActionMethod)!;
            var guards = RouteGuards.Of(method, container, problems);
            var route = new RouteAction(action, method, guards, [.. TakeRequestArguments(action, method, problems)]);
            action.Properties[typeof(RouteAction)] = route;
            if (route.Guards.Length > 0)
            {
                action.Filters.Add(new RouteGuardFilter(route));
            }
        }
    }

    // Takes the [FromRequest] parameters out of MVC's model, so that no binder, validator or API document sees them.
    private IEnumerable<RequestArgument> TakeRequestArguments(
        ActionModel action, ScannedMethod method, List<InterceptionProblem> problems)
    {
        foreach (var parameter in action.Parameters.ToList())
        {
            if (method.Metadata.Parameters[parameter.ParameterInfo.Position].Get<IFromRequest>() is { } source
                && RequestArgument.For(method, parameter.ParameterInfo, source, container, problems) is { } argument)
            {
                action.Parameters.Remove(parameter);
                yield return argument;
            }
        }
    }
}
