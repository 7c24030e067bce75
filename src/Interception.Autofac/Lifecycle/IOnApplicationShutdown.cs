namespace Interception.Autofac;

/// <summary>The shutdown hook of a module or a singleton.</summary>
public interface IOnApplicationShutdown
{
    /// <summary>
    /// Runs once, in the reverse order of the start hooks. If it throws, that is logged and the others still run.
    /// </summary>
    /// <remarks>Markers on the class do not cover a hook.</remarks>
    [NoIntercept]
    Task OnApplicationShutdownAsync(CancellationToken cancellationToken);
}
