using Microsoft.AspNetCore.Components.Server.Circuits;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.OutputCaching;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;

namespace Interception.AspNetCore;

/// <summary>
/// The services that every web app gets. The package for Microsoft's container finds this class by its name.
/// </summary>
internal sealed class WebServices : IServicesOfPackage
{
    public static void Add(IServiceCollection services)
    {
        if (services.Any(service => service.ServiceType == typeof(WebContainer)))
        {
            return;
        }

        services.AddHttpContextAccessor();
        services.AddSingleton<WebContainer>();
        services.AddSingleton<IStartupFilter, StartupCheck>();
        services.AddSingleton<AuthorizeCheck.IEndpoints, AuthorizedEndpoints>();
        services.TryAddTransient<ICallerSource, WebCallerSource>();
        services.AddScoped<CircuitCallerSource>();
        services.AddScoped<CircuitHandler>(scope => scope.GetRequiredService<CircuitCallerSource>());

        // First, to be outside all middleware, and because the app's own handler is likely to take every exception.
        services.Insert(0, ServiceDescriptor.Singleton<IStartupFilter, ErrorAnswers>());
        services.Insert(0, ServiceDescriptor.Singleton<IExceptionHandler, ErrorAnswers>());
        services.Insert(0, ServiceDescriptor.Singleton<IDeveloperPageExceptionFilter, ErrorAnswers>());

        // Further out still, since each request's call reports its guards to this.
        services.Insert(0, ServiceDescriptor.Singleton<IStartupFilter, GuardedResponses>());
        services.PostConfigure<OutputCacheOptions>(options => options.AddBasePolicy(new UnsharedRefusals()));
    }

    public void Complete(IServiceCollection services, ContainerSetup setup)
    {
        Add(services);
        MvcConnection.In(services)?.RegisterControllers(services);

        // Microsoft's container supplies nothing on demand, so the marked framework classes have to be found and
        // registered now. One with twins needs no registration, which would hide from the checks that the app makes it
        // with `new`.
        var host = services.LastOrDefault(service =>
            service.ServiceType == typeof(IHostEnvironment) && !service.IsKeyedService);
        var application = (host?.ImplementationInstance as IHostEnvironment)?.ApplicationName;
        var supplied = AppAssemblies.Of(application, parts: [], registered: [])
            .SelectMany(assembly => new AssemblyTypes(assembly).Types)
            .Where(new FrameworkClasses(setup.Options).NeedsSupplying);
        foreach (var type in supplied.Where(type => !WovenClass.HasTwins(type)))
        {
            services.TryAddTransient(type);
        }
    }
}
