using System.Diagnostics.CodeAnalysis;
using Autofac;
using Autofac.Extensions.DependencyInjection;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.ApiExplorer;
using Microsoft.AspNetCore.Mvc.ApplicationModels;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.OutputCaching;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;

namespace Interception.AspNetCore;

/// <summary>Adds interception to a web app. An app with controllers needs both calls, and does not start with one.</summary>
public static class InterceptionHostExtensions
{
    /// <summary>Makes Autofac the app's container, with interception. Register modules through <c>ConfigureContainer&lt;ContainerBuilder&gt;</c>.</summary>
    /// <param name="host">The app's <c>builder.Host</c>.</param>
    /// <param name="configure">Adds rules and settings. Those of several calls add up.</param>
    [RequiresDynamicCode(Platform.NeedsDynamicCode)]
    [RequiresUnreferencedCode(Platform.NeedsAllCode)]
    public static IHostBuilder UseInterception(this IHostBuilder host, Action<InterceptionOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(host);
        return host
            .UseServiceProviderFactory(new ProviderFactory())
            .ConfigureServices(AddWebServices)
            .ConfigureContainer<ContainerBuilder>(builder => builder.RegisterInterception(configure));
    }

    /// <summary>Has the container construct the controllers, runs guards on routes, and shows MVC the attributes of rules and composites.</summary>
    [RequiresDynamicCode(Platform.NeedsDynamicCode)]
    [RequiresUnreferencedCode(Platform.NeedsAllCode)]
    public static IMvcBuilder AddInterception(this IMvcBuilder mvc)
    {
        ArgumentNullException.ThrowIfNull(mvc);
        var services = mvc.Services;
        if (MvcConnection.In(services) is null)
        {
            AddWebServices(services);
            services.AddSingleton<MvcCheck.IConnected>(new MvcConnection(mvc.PartManager));
            services.AddTransient<IApplicationModelProvider, ControllerModels>();
            services.AddTransient<IApiDescriptionProvider, AuthResponses>();
            services.AddSingleton(provider => new RouteDiscovery(provider));
        }

        services.Replace(ServiceDescriptor.Transient<IControllerActivator, ServiceBasedControllerActivator>());
        MvcConnection.In(services)!.RegisterControllers(services);
        return mvc;
    }

    private static void AddWebServices(IServiceCollection services)
    {
        if (services.Any(service => service.ServiceType == typeof(WebContainer)))
        {
            return;
        }

        services.AddHttpContextAccessor();
        services.AddSingleton<WebContainer>();
        services.AddSingleton<IStartupFilter, StartupCheck>();

        // First, to be outside all middleware, and because the app's own handler is likely to take every exception.
        services.Insert(0, ServiceDescriptor.Singleton<IStartupFilter, ErrorAnswers>());
        services.Insert(0, ServiceDescriptor.Singleton<IExceptionHandler, ErrorAnswers>());
        services.Insert(0, ServiceDescriptor.Singleton<IDeveloperPageExceptionFilter, ErrorAnswers>());

        // Further out still, since each request's call reports its guards to this.
        services.Insert(0, ServiceDescriptor.Singleton<IStartupFilter, GuardedResponses>());
        services.PostConfigure<OutputCacheOptions>(options => options.AddBasePolicy(new UnsharedRefusals()));
    }

    private sealed class ProviderFactory : IServiceProviderFactory<ContainerBuilder>
    {
        private readonly AutofacServiceProviderFactory _autofac = new();

        public ContainerBuilder CreateBuilder(IServiceCollection services)
        {
            MvcConnection.In(services)?.RegisterControllers(services);
            var builder = _autofac.CreateBuilder(services);
            var source = new FrameworkClassSource(ContainerSetup.Install(builder).Options);
            builder.RegisterSource(source);
            builder.RegisterInstance<FrameworkClassCheck.ISupplier>(source);
            return builder;
        }

        public IServiceProvider CreateServiceProvider(ContainerBuilder containerBuilder) => _autofac.CreateServiceProvider(containerBuilder);
    }
}
