using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.Hosting;

namespace Interception.DependencyInjection;

/// <summary>Adds interception to Microsoft's container.</summary>
[SuppressMessage(
    "ApiDesign", "RS0026", Justification = "The overloads extend unrelated types, so no call can fit two.")]
public static class InterceptionServiceExtensions
{
    /// <summary>
    /// Runs the markers of all the host's services, whether they are registered before or after this call. If one
    /// cannot, building the host throws an <see cref="InterceptionException"/>.
    /// </summary>
    /// <param name="builder">A web app's builder, or any other host's.</param>
    /// <param name="configure">Adds rules and settings. Those of several calls add up.</param>
    /// <param name="providerOptions">
    /// The container's own options. By default it validates in Development, as the host would.
    /// </param>
    public static TBuilder AddInterception<TBuilder>(
        this TBuilder builder,
        Action<InterceptionOptions>? configure = null,
        ServiceProviderOptions? providerOptions = null)
        where TBuilder : IHostApplicationBuilder
    {
        ArgumentNullException.ThrowIfNull(builder);
        HostSettings.In(builder.Services).Add(configure, providerOptions);
        var factory = new ProviderFactory(builder.Environment);
        builder.ConfigureContainer(factory);
        WebBuilderInternals.HostWithDefaultFactory(builder)?.UseServiceProviderFactory(factory);
        return builder;
    }

    /// <summary>
    /// Sets interception up for an app that is built on <c>Host.CreateDefaultBuilder</c>, as one with a <c>Startup</c>
    /// class is.
    /// </summary>
    /// <param name="builder">The host's builder.</param>
    /// <param name="configure">Adds rules and settings. Those of several calls add up.</param>
    /// <param name="providerOptions">
    /// The container's own options. By default it validates in Development, as the host would.
    /// </param>
    public static IHostBuilder AddInterception(
        this IHostBuilder builder,
        Action<InterceptionOptions>? configure = null,
        ServiceProviderOptions? providerOptions = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        return builder
            .ConfigureServices((_, services) => HostSettings.In(services).Add(configure, providerOptions))
            .UseServiceProviderFactory(host => new ProviderFactory(host.HostingEnvironment));
    }

    /// <summary>
    /// Builds Microsoft's provider, in which the markers of all these services run. The collection is not changed.
    /// </summary>
    /// <param name="services">The registrations.</param>
    /// <param name="configure">Adds rules and settings.</param>
    /// <param name="providerOptions">The container's own options.</param>
    /// <exception cref="InterceptionException">A marker cannot run.</exception>
    public static ServiceProvider BuildInterceptedProvider(
        this IServiceCollection services,
        Action<InterceptionOptions>? configure = null,
        ServiceProviderOptions? providerOptions = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        var setup = ProviderBuilder.NewSetup();
        configure?.Invoke(setup.Options);
        return ProviderBuilder.Build(services, setup, providerOptions ?? new());
    }
}
