using Microsoft.Extensions.Hosting;

namespace Interception.DependencyInjection;

/// <summary>Builds one host's provider, with what all its calls of <c>AddInterception</c> have asked for.</summary>
internal sealed class ProviderFactory : IServiceProviderFactory<IServiceCollection>
{
    private readonly ContainerSetup _setup = ProviderBuilder.NewSetup();
    private ServiceProviderOptions? _options;
    private bool _isDevelopment;

    /// <summary>The host's factory. The first call makes it, and passes it to <paramref name="install"/>.</summary>
    public static ProviderFactory In(IDictionary<object, object> hostProperties, Action<ProviderFactory> install)
    {
        if (!hostProperties.TryGetValue(typeof(ProviderFactory), out var factory))
        {
            hostProperties[typeof(ProviderFactory)] = factory = new ProviderFactory();
            install((ProviderFactory)factory);
        }

        return (ProviderFactory)factory;
    }

    public ProviderFactory For(IHostEnvironment environment)
    {
        _isDevelopment = environment.IsDevelopment();
        return this;
    }

    public void Configure(Action<InterceptionOptions>? configure, ServiceProviderOptions? options)
    {
        _options = options ?? _options;
        configure?.Invoke(_setup.Options);
    }

    public IServiceCollection CreateBuilder(IServiceCollection services) => services;

    public IServiceProvider CreateServiceProvider(IServiceCollection containerBuilder) =>
        ProviderBuilder.Build(containerBuilder, _setup, _options ?? new() { ValidateScopes = _isDevelopment, ValidateOnBuild = _isDevelopment });
}
