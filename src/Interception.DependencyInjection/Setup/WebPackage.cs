namespace Interception.DependencyInjection;

/// <summary>
/// Lets the web package add its services to a web app that references it. Neither package can reference the other.
/// </summary>
internal static class WebPackage
{
    public static void Complete(IServiceCollection services, ContainerSetup setup)
    {
        if (services.Any(service => service.ServiceType.FullName == "Microsoft.AspNetCore.Hosting.IWebHostEnvironment")
            && Type.GetType("Interception.AspNetCore.WebServices, Interception.AspNetCore") is { } web)
        {
            ((IServicesOfPackage)Activator.CreateInstance(web)!).Complete(services, setup);
        }
    }
}
