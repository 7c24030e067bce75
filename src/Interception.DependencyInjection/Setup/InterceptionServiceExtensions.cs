using Microsoft.Extensions.Hosting;

namespace Interception.DependencyInjection;

/// <summary>Adds interception to Microsoft's container.</summary>
public static class InterceptionServiceExtensions
{
    /// <summary>
    /// Runs the markers of all the host's services, whether they are registered before or after this call. If one cannot,
    /// building the host throws an <see cref="InterceptionException"/>.
    /// </summary>
    /// <param name="builder">A web app's builder, or any other host's.</param>
    /// <param name="configure">Adds rules and settings. Those of several calls add up.</param>
    /// <param name="providerOptions">The container's own options. By default it validates in Development, as the host would.</param>
    public static TBuilder AddInterception<TBuilder>(
        this TBuilder builder,
        Action<InterceptionOptions>? configure = null,
        ServiceProviderOptions? providerOptions = null)
        where TBuilder : IHostApplicationBuilder
    {
        ArgumentNullException.ThrowIfNull(builder);
        if (!builder.Properties.TryGetValue(typeof(ProviderFactory), out var known))
        {
            var isDevelopment = builder.Environment.IsDevelopment();
            builder.Properties[typeof(ProviderFactory)] = known = new ProviderFactory(NewSetup())
            {
                Options = new() { ValidateScopes = isDevelopment, ValidateOnBuild = isDevelopment },
            };
            builder.Services.Add(HookWitness.Descriptor());
            builder.ConfigureContainer((ProviderFactory)known);
        }

        var factory = (ProviderFactory)known;
        factory.Options = providerOptions ?? factory.Options;
        configure?.Invoke(factory.Setup.Options);
        return builder;
    }

    /// <summary>Builds Microsoft's provider, in which the markers of all these services run. The collection is not changed.</summary>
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
        var setup = NewSetup();
        configure?.Invoke(setup.Options);
        return ProviderBuilder.Build(services, setup, providerOptions ?? new());
    }

    private static ContainerSetup NewSetup()
    {
        Platform.Verify();
        return new([.. BuiltInChecks.All, new ProviderCheck()]);
    }

    private sealed class ProviderFactory(ContainerSetup setup) : IServiceProviderFactory<IServiceCollection>
    {
        public ContainerSetup Setup => setup;

        public required ServiceProviderOptions Options { get; set; }

        public IServiceCollection CreateBuilder(IServiceCollection services) => services;

        public IServiceProvider CreateServiceProvider(IServiceCollection containerBuilder) => ProviderBuilder.Build(containerBuilder, setup, Options);
    }
}
