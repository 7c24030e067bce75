namespace Interception.DependencyInjection;

/// <summary>
/// What all of a host's calls of <c>AddInterception</c> have asked for. It is kept among the host's services, since
/// that is all which the app's builder shares with the one that a <c>WebApplicationFactory</c> gives to a test.
/// </summary>
internal sealed class HostSettings
{
    public ContainerSetup Setup { get; } = ProviderBuilder.NewSetup();

    public ServiceProviderOptions? ProviderOptions { get; private set; }

    /// <summary>The host's settings. The first call adds them.</summary>
    public static HostSettings In(IServiceCollection services)
    {
        var known = services.FirstOrDefault(service => service.ServiceType == typeof(HostSettings));
        if (known?.ImplementationInstance is not HostSettings settings)
        {
            services.AddSingleton(settings = new()).Add(ReplacedFactoryAlarm.Descriptor());
        }

        return settings;
    }

    public void Add(Action<InterceptionOptions>? configure, ServiceProviderOptions? providerOptions)
    {
        ProviderOptions = providerOptions ?? ProviderOptions;
        configure?.Invoke(Setup.Options);
    }
}
