using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Mvc.ApiExplorer;
using Microsoft.AspNetCore.Mvc.ApplicationModels;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Interception.AspNetCore;

/// <summary>
/// Adds interception to a web app. An app with controllers needs both calls, and does not start with one.
/// </summary>
public static partial class InterceptionHostExtensions
{
    /// <summary>
    /// Has the container construct the controllers, runs guards on routes, and shows MVC the attributes of rules and
    /// composites.
    /// </summary>
    [RequiresDynamicCode(Platform.NeedsDynamicCode)]
    [RequiresUnreferencedCode(Platform.NeedsAllCode)]
    public static IMvcBuilder AddInterception(this IMvcBuilder mvc)
    {
        ArgumentNullException.ThrowIfNull(mvc);
        var services = mvc.Services;
        if (MvcConnection.In(services) is null)
        {
            WebServices.Add(services);
            services.AddSingleton<MvcCheck.IConnected>(new MvcConnection(mvc.PartManager));
            services.AddTransient<IApplicationModelProvider, ControllerModels>();
            services.AddTransient<IApiDescriptionProvider, AuthResponses>();
            services.AddSingleton(provider => new RouteDiscovery(provider));
            mvc.AddMvcOptions(options => options.ModelMetadataDetailsProviders.Add(new WovenRecords()));
        }

        services.Replace(ServiceDescriptor.Transient<IControllerActivator, ServiceBasedControllerActivator>());
        MvcConnection.In(services)!.RegisterControllers(services);
        return mvc;
    }
}
