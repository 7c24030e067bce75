using Microsoft.Extensions.Hosting;

namespace Interception.DependencyInjection;

/// <summary>Builds one host's provider, with what all its calls of <c>AddInterception</c> have asked for.</summary>
internal sealed class ProviderFactory(IHostEnvironment environment) : IServiceProviderFactory<IServiceCollection>
{
    public IServiceCollection CreateBuilder(IServiceCollection services) => services;

    public IServiceProvider CreateServiceProvider(IServiceCollection containerBuilder)
    {
        var settings = HostSettings.In(containerBuilder);
        var validates = environment.IsDevelopment();
        var options = settings.ProviderOptions ?? new() { ValidateScopes = validates, ValidateOnBuild = validates };
        return ProviderBuilder.Build(containerBuilder, settings.Setup, options);
    }
}
