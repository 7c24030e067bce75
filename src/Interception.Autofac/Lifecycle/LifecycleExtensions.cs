using Autofac;

namespace Interception.Autofac;

/// <summary>Runs a container's lifecycle hooks. Under the Generic Host they run by themselves.</summary>
public static class LifecycleExtensions
{
    /// <summary>
    /// Runs every <see cref="IOnModuleInit"/>, then every <see cref="IOnApplicationBootstrap"/>. A second call gives
    /// the first one's outcome.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// A hook has failed, and what had started has been shut down. The message names its class, and the inner exception
    /// is the hook's. Or else the container has been stopped, or has no interception.
    /// </exception>
    public static Task StartAsync(this IContainer container, CancellationToken cancellationToken = default) =>
        RunnerOf(container).StartAsync(cancellationToken);

    /// <summary>
    /// Runs the <see cref="IOnApplicationShutdown"/> of all that has started, in reverse and once. It does not dispose
    /// the container.
    /// </summary>
    public static Task StopAsync(this IContainer container, CancellationToken cancellationToken = default) =>
        RunnerOf(container).StopAsync(cancellationToken);

    private static HookRunner RunnerOf(IContainer container)
    {
        ArgumentNullException.ThrowIfNull(container);
        return container.ResolveOptional<HookRunner>()
            ?? throw new InvalidOperationException(
                "The container has no lifecycle hooks to run. "
                    + "Call builder.RegisterInterception(), or register a FeatureModule.");
    }
}
