using Autofac;
using Autofac.Extensions.DependencyInjection;
using Interception.Autofac;
using Microsoft.Extensions.Hosting;

namespace Interception.AspNetCore;

public static partial class InterceptionHostExtensions
{
    /// <summary>
    /// Makes Autofac the app's container, with interception. Register modules through
    /// <c>ConfigureContainer&lt;ContainerBuilder&gt;</c>.
    /// </summary>
    /// <param name="host">The app's <c>builder.Host</c>.</param>
    /// <param name="configure">Adds rules and settings. Those of several calls add up.</param>
    public static IHostBuilder UseInterception(this IHostBuilder host, Action<InterceptionOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(host);
        var factory = new ProviderFactory<ContainerBuilder>(
            CreateBuilder, new AutofacServiceProviderFactory().CreateServiceProvider);
        return host
            .UseServiceProviderFactory(factory)
            .ConfigureServices(WebServices.Add)
            .ConfigureContainer<ContainerBuilder>(builder => builder.RegisterInterception(configure));
    }

    private static ContainerBuilder CreateBuilder(IServiceCollection services)
    {
        MvcConnection.In(services)?.RegisterControllers(services);
        var builder = new AutofacServiceProviderFactory().CreateBuilder(services);
        var classes = new FrameworkClasses(Installation.Install(builder).Options);
        builder.RegisterSource(new OnDemandSource(classes.NeedsSupplying));
        builder.RegisterInstance<FrameworkClassCheck.ISupplier>(classes);
        return builder;
    }

    // This class is generic so that its declaration does not name Autofac. MVC loads every type of this assembly, and
    // would then load Autofac in an app on Microsoft's container too.
    private sealed class ProviderFactory<TBuilder>(
        Func<IServiceCollection, TBuilder> begin, Func<TBuilder, IServiceProvider> finish)
        : IServiceProviderFactory<TBuilder>
        where TBuilder : notnull
    {
        public TBuilder CreateBuilder(IServiceCollection services) => begin(services);

        public IServiceProvider CreateServiceProvider(TBuilder containerBuilder) => finish(containerBuilder);
    }
}
