using Microsoft.Extensions.DependencyInjection;

namespace Interception;

/// <summary>Lets tests and libraries add to an application's <see cref="InterceptionOptions"/>.</summary>
public static class InterceptionOptionsExtensions
{
    /// <summary>
    /// Adds rules and settings to those of the container that is built from these services, Microsoft's or Autofac.
    /// It does not turn interception on.
    /// </summary>
    /// <param name="services">The application's registrations.</param>
    /// <param name="configure">
    /// Runs as the container is built: after the application's own set-up, in the order of these calls.
    /// </param>
    public static IServiceCollection ConfigureInterception(
        this IServiceCollection services, Action<InterceptionOptions> configure)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(configure);
        var callback = new OptionsCallback(configure);
        return services.AddKeyedSingleton(serviceKey: callback, implementationInstance: callback);
    }
}
