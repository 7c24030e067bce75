using System.Reflection;
using Microsoft.AspNetCore.Mvc.ApplicationModels;
using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace Interception.AspNetCore;

/// <summary>
/// Has MVC's own provider read a controller through a view on which the added attributes are written, so that routes,
/// verbs, filters and the rest come out exactly as MVC would make them. The model then gets the real members back.
/// </summary>
internal sealed class ControllerReader(IApplicationModelProvider mvc, IModelMetadataProvider modelMetadata)
{
    public ControllerModel Read(Type type)
    {
        var scratch = new ApplicationModelProviderContext([type.GetTypeInfo()]);
        mvc.OnProvidersExecuting(scratch);
        return scratch.Result.Controllers.Single();
    }

    public ControllerModel WithMetadata(ControllerModel plain, ControllerMetadata metadata)
    {
        var onClass = new AddedAttributes(metadata.Class, MetadataLevel.Class);
        var onActions = plain.Actions.ToDictionary(
            action => action.ActionMethod,
            action => new AddedAttributes(metadata.Of(action.ActionMethod)!.Metadata, MetadataLevel.Method));
        var controller = plain;
        if (!onClass.IsEmpty || onActions.Values.Any(added => !added.IsEmpty))
        {
            MethodInfo[] actions = [.. onActions.Select(action => new ActionView(action.Key, action.Value))];
            var view = new ControllerView(plain.ControllerType, onClass, actions);
            controller = WithRealMembers(Read(view), plain);
        }

        foreach (var action in controller.Actions)
        {
            for (var i = 0; i < action.Parameters.Count; i++)
            {
                var ofParameter = metadata.Of(action.ActionMethod)!.Metadata.Parameters[i];
                action.Parameters[i] = WithMetadata(action.Parameters[i], ofParameter);
                action.Parameters[i].Action = action;
            }
        }

        return controller;
    }

    private static ControllerModel WithRealMembers(ControllerModel read, ControllerModel plain)
    {
        var controller = new ControllerModel(plain.ControllerType, read.Attributes)
        {
            ControllerName = read.ControllerName,
            ApiExplorer = read.ApiExplorer,
        };
        Copy(read.Filters, controller.Filters);
        Copy(read.RouteValues, controller.RouteValues);
        Copy(read.Selectors, controller.Selectors);
        Copy(read.Properties, controller.Properties);
        Copy(
            plain.ControllerProperties.Select(property => new PropertyModel(property) { Controller = controller }),
            controller.ControllerProperties);
        foreach (var seen in read.Actions)
        {
            var action = new ActionModel(((ActionView)seen.ActionMethod).Real, seen.Attributes)
            {
                ActionName = seen.ActionName,
                ApiExplorer = seen.ApiExplorer,
                Controller = controller,
            };
            Copy(seen.Filters, action.Filters);
            Copy(seen.RouteValues, action.RouteValues);
            Copy(seen.Selectors, action.Selectors);
            Copy(seen.Properties, action.Properties);
            Copy(seen.Parameters, action.Parameters);
            controller.Actions.Add(action);
        }

        return controller;
    }

    private static void Copy<T>(IEnumerable<T> items, ICollection<T> target)
    {
        foreach (var item in items)
        {
            target.Add(item);
        }
    }

    private ParameterModel WithMetadata(ParameterModel plain, Metadata metadata)
    {
        var added = new AddedAttributes(metadata, MetadataLevel.Parameter);
        if (added.IsEmpty)
        {
            return plain;
        }

        var attributes = added.On(plain.ParameterInfo, inherit: true);
        return new(plain.ParameterInfo, attributes)
        {
            ParameterName = plain.ParameterName,
            BindingInfo = modelMetadata is ModelMetadataProvider provider
                ? BindingInfo.GetBindingInfo(attributes, provider.GetMetadataForParameter(plain.ParameterInfo))
                : BindingInfo.GetBindingInfo(attributes),
        };
    }
}
