using System.Diagnostics.CodeAnalysis;
using Autofac;
using Autofac.Extensions.DependencyInjection;
using Interception.Autofac;
using Microsoft.Extensions.Hosting;

namespace Interception.AspNetCore;

public static partial class InterceptionHostExtensions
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

    private sealed class ProviderFactory : IServiceProviderFactory<ContainerBuilder>
    {
        private readonly AutofacServiceProviderFactory _autofac = new();

        public ContainerBuilder CreateBuilder(IServiceCollection services)
        {
            MvcConnection.In(services)?.RegisterControllers(services);
            var builder = _autofac.CreateBuilder(services);
            var source = new FrameworkClassSource(Installation.Install(builder).Options);
            builder.RegisterSource(source);
            builder.RegisterInstance<FrameworkClassCheck.ISupplier>(source);
            return builder;
        }

        public IServiceProvider CreateServiceProvider(ContainerBuilder containerBuilder) => _autofac.CreateServiceProvider(containerBuilder);
    }
}
