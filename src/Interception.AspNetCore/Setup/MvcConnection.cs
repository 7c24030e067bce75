using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.AspNetCore.Mvc.Controllers;

namespace Interception.AspNetCore;

/// <summary>Keeps the controllers that are registered as services in step with those that MVC knows.</summary>
internal sealed class MvcConnection(ApplicationPartManager parts) : MvcCheck.IConnected
{
    private readonly List<ServiceDescriptor> _added = [];

    public static MvcConnection? In(IServiceCollection services)
    {
        var registered = services.FirstOrDefault(service => service.ServiceType == typeof(MvcCheck.IConnected));
        return (MvcConnection?)registered?.ImplementationInstance;
    }

    public void RegisterControllers(IServiceCollection services)
    {
        _added.ForEach(service => services.Remove(service));
        _added.Clear();

        var feature = new ControllerFeature();
        parts.PopulateFeature(feature);
        var registered = services.Where(service => !service.IsKeyedService).Select(service => service.ServiceType);
        var missing = feature.Controllers.Except(registered);
        _added.AddRange(missing.Select(controller => ServiceDescriptor.Transient(controller, controller)));
        _added.ForEach(services.Add);
    }
}
