namespace Interception.Autofac;

/// <summary>The second start hook of a module or a singleton.</summary>
public interface IOnApplicationBootstrap
{
    /// <summary>Runs once, when every <see cref="IOnModuleInit"/> has run. If it throws, start-up stops.</summary>
    /// <remarks>
    /// Markers on the class do not cover a hook, so a <see cref="CatchErrorAttribute"/> there cannot hide its failure.
    /// </remarks>
    [NoIntercept]
    Task OnApplicationBootstrapAsync(CancellationToken cancellationToken);
}
