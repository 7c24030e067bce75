using Autofac;

namespace Interception.Autofac;

/// <summary>Adds interception to a container.</summary>
public static class InterceptionRegistrationExtensions
{
    /// <summary>
    /// Runs the markers of all registered classes, whether they are registered before or after this call. If one
    /// cannot, <see cref="ContainerBuilder.Build"/> throws an <see cref="InterceptionException"/>.
    /// </summary>
    /// <param name="builder">The container's builder, or a module's or a child scope's.</param>
    /// <param name="configure">Adds rules and settings. Those of several calls add up.</param>
    public static ContainerBuilder RegisterInterception(
        this ContainerBuilder builder, Action<InterceptionOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        var setup = Installation.Install(builder);
        configure?.Invoke(setup.Options);
        return builder;
    }
}
